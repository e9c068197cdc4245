// The inbox's own process: parsing mail is heavy, and must not slow down anything else.
import { MailDev } from 'maildev';
import { adaptInboxPage } from './inbox-page.js';
import { LOOPBACK } from './ports.js';

const [smtp, web] = process.argv.slice(2).map(Number);
const inbox = new MailDev({ smtp, web, ip: LOOPBACK, webIp: LOOPBACK, hideExtensions: ['STARTTLS'], silent: true });
const servers = await inbox.start();
if (servers.api) adaptInboxPage(servers.api.server.server);
// Given a folder by name, maildev would read every old mail before it listens.
await servers.smtp.loadMailsFromDirectory();
