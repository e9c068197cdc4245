// OpenSSH's sshd and vsftpd on loopback. Both run as whoever runs the tests, from a configuration of their own.
import { randomUUID } from 'node:crypto';
import { existsSync, readdirSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join, relative } from 'node:path';
import { serverHome } from '../../bench/support/server-home.js';
import { SSHD } from '../../bench/support/sshd.js';
import { choosePort } from '../../runtime/embedded/ports.js';
import { loopbackCertificate } from './loopback-certificate.js';

export { makeSshKey, startSshd } from '../../bench/support/sshd.js';

const VSFTPD = '/usr/sbin/vsftpd';

/** Skipped where the program is missing, except in CI. */
const describeWith = (program) => (existsSync(program) || process.env.CI ? describe : describe.skip);
export const describeWithSshd = describeWith(SSHD);
export const describeWithVsftpd = describeWith(VSFTPD);

/** The files below a folder, by their sorted paths. */
export function filesIn(folder) {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((it) => it.isFile())
    .map((it) => relative(folder, join(it.parentPath, it.name)))
    .toSorted();
}

/** `tls` is 'explicit' or 'implicit'. Its anonymous user takes one password only, which spares it an account. */
export async function startVsftpd({ tls = undefined as string | undefined, readOnly = false } = {}) {
  const home = serverHome();
  const port = await choosePort();
  const [username, password] = ['anonymous', randomUUID()];
  const certificate = tls && (await loopbackCertificate());
  const config = {
    listen: 'YES',
    listen_address: '127.0.0.1',
    listen_port: port,
    run_as_launching_user: 'YES',
    ftp_username: userInfo().username,
    anonymous_enable: 'YES',
    anon_root: home.path,
    secure_email_list_enable: 'YES',
    email_password_file: home.write('passwords', password),
    delay_failed_login: 0,
    write_enable: readOnly ? 'NO' : 'YES',
    anon_upload_enable: 'YES',
    anon_mkdir_write_enable: 'YES',
    anon_other_write_enable: 'YES',
    anon_world_readable_only: 'NO',
    seccomp_sandbox: 'NO',
    isolate: 'NO',
    isolate_network: 'NO',
    ...(certificate && {
      ssl_enable: 'YES',
      implicit_ssl: tls === 'implicit' ? 'YES' : 'NO',
      allow_anon_ssl: 'YES',
      force_anon_logins_ssl: 'YES',
      force_anon_data_ssl: 'YES',
      rsa_cert_file: home.write('cert.pem', certificate.cert),
      rsa_private_key_file: home.write('key.pem', certificate.key),
    }),
  };
  const lines = Object.entries(config).map(([name, value]) => `${name}=${String(value)}`);
  const close = await home.run(VSFTPD, [home.write('vsftpd.conf', lines.join('\n'))], port);

  const server = { protocol: tls ? 'ftps' : 'ftp', ...(certificate && { trustedCertificate: certificate.cert }) };
  const implicitTls = tls === 'implicit';
  return {
    port,
    username,
    password,
    newFolder: home.newFolder,
    settings: (basePath) => ({ ...server, host: '127.0.0.1', port, username, password, implicitTls, basePath }),
    action: (remotePath) => ({
      ...server,
      serverAddress: `127.0.0.1:${port}`,
      remoteUsername: username,
      remotePassword: password,
      remotePath,
    }),
    close,
  };
}
