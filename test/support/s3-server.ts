import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { S3 } from '@aws-sdk/client-s3';
import { choosePort } from '../../runtime/embedded/ports.js';
import { eventually } from './eventually.js';
import { scratchFolder } from './shared-services.js';

const CREDENTIALS = { accessKeyId: 'callboard', secretAccessKey: 'only-for-this-test' };

/** SeaweedFS on loopback, with one bucket and one key. */
export async function startS3() {
  const folder = scratchFolder();
  const credentials = [{ accessKey: CREDENTIALS.accessKeyId, secretKey: CREDENTIALS.secretAccessKey }];
  const identities = [{ name: 'callboard', credentials, actions: ['Admin', 'Read', 'Write', 'List'] }];
  writeFileSync(join(folder, 's3.json'), JSON.stringify({ identities }));
  const ports = {};
  for (const part of ['master', 'volume', 'filer', 's3'])
    for (const flag of [`${part}.port`, `${part}.port.grpc`]) ports[flag] = await choosePort();
  const flags = {
    ...ports,
    dir: folder,
    ip: '127.0.0.1',
    'ip.bind': '127.0.0.1',
    'master.peers': 'none',
    'master.telemetry': false,
    'master.volumeSizeLimitMB': 100,
    'volume.max': 20,
    'volume.minFreeSpace': 0,
    'filer.localSocket': 'filer.sock',
    s3: true,
    's3.config': 's3.json',
    's3.localSocket': 's3.sock',
    's3.port.iceberg': 0,
  };
  const args = ['server', ...Object.entries(flags).map(([name, value]) => `-${name}=${value}`)];
  const server = spawn('weed', args, { cwd: folder, env: { PATH: process.env.PATH, HOME: folder }, stdio: 'ignore' });
  const exited = once(server, 'exit');

  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';
  const [port, Bucket] = [ports['s3.port'], 'files'];
  const endpoint = `http://127.0.0.1:${port}`;
  const client = new S3({ endpoint, region: 'us-east-1', forcePathStyle: true, credentials: CREDENTIALS });
  async function close() {
    client.destroy();
    server.kill('SIGKILL');
    await exited;
  }
  try {
    await eventually(() => client.createBucket({ Bucket }));
    await eventually(() => client.putObject({ Bucket, Key: 'not-ours', Body: 'x' }));
  } catch (error) {
    await close();
    throw error;
  }
  return {
    port,
    settings: {
      S3_ENDPOINT: endpoint,
      S3_BUCKET: Bucket,
      S3_ACCESS_KEY_ID: CREDENTIALS.accessKeyId,
      S3_SECRET_ACCESS_KEY: CREDENTIALS.secretAccessKey,
    },
    keys: async (Prefix) => ((await client.listObjectsV2({ Bucket, Prefix })).Contents ?? []).map(({ Key }) => Key),
    uploads: async () => (await client.listMultipartUploads({ Bucket })).Uploads ?? [],
    async beginUpload(Key) {
      const { UploadId } = await client.createMultipartUpload({ Bucket, Key });
      await client.uploadPart({ Bucket, Key, UploadId, PartNumber: 1, Body: 'x' });
    },
    close,
  };
}
