import { createSign, randomUUID } from 'node:crypto';
import { promisify } from 'node:util';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import selfsigned from 'selfsigned';
import { SignedXml } from 'xml-crypto';
import xmlEncryption from 'xml-encryption';
import { attributeOf, elementsAt, parseXml, textOf } from '../../adapters/saml/xml.js';

const NAMESPACES =
  'xmlns:samlp="urn:oasis:names:tc:SAML:2.0:protocol" xmlns:saml="urn:oasis:names:tc:SAML:2.0:assertion"';
const CANONICAL = 'http://www.w3.org/2001/10/xml-exc-c14n#';
const RSA_SHA256 = 'http://www.w3.org/2001/04/xmldsig-more#rsa-sha256';

const escaped = (text) => String(text).replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
const xmlAttributes = (values) =>
  Object.entries(values)
    .map(([name, value]) => (value ? ` ${name}="${escaped(value)}"` : ''))
    .join('');
const inSeconds = (seconds) => new Date(Date.now() + seconds * 1000).toISOString();
const base64 = (text) => Buffer.from(text).toString('base64');

/** What a redirect to the provider carries. */
export function readRedirect(url) {
  const query = new URL(url).searchParams;
  const xml = inflateRawSync(
    Buffer.from(query.get('SAMLRequest') ?? query.get('SAMLResponse') ?? '', 'base64'),
  ).toString();
  const root = parseXml(xml);
  return {
    xml,
    query,
    id: attributeOf(root, 'ID'),
    callbackUrl: attributeOf(root, 'AssertionConsumerServiceURL'),
    issuer: textOf(elementsAt(root, 'Issuer')[0]),
    relayState: query.get('RelayState'),
  };
}

/** Writes and signs whatever a test asks for, which a real identity provider would not. It listens nowhere. */
export async function samlProvider(entityId = 'https://idp.test/metadata') {
  const { cert: certificate, private: privateKey } = await selfsigned.generate(
    [{ name: 'commonName', value: 'idp.test' }],
    {
      algorithm: 'sha256',
    },
  );

  function signed(xml) {
    const signer = new SignedXml({
      privateKey,
      publicCert: certificate,
      signatureAlgorithm: RSA_SHA256,
      canonicalizationAlgorithm: CANONICAL,
    });
    signer.addReference({
      xpath: '/*',
      digestAlgorithm: 'http://www.w3.org/2001/04/xmlenc#sha256',
      transforms: ['http://www.w3.org/2000/09/xmldsig#enveloped-signature', CANONICAL],
    });
    signer.computeSignature(xml, { location: { reference: "/*/*[local-name()='Issuer']", action: 'after' } });
    return signer.getSignedXml();
  }

  return {
    entityId,
    certificate,
    entryPoint: 'https://idp.test/sso',
    logoutUrl: 'https://idp.test/slo',

    /**
     * The form that answers the request in a login URL. `attributes` is an object, or pairs where a name repeats.
     * `sign` lists what is signed. `reword` changes the assertion before that, and `alter` the XML afterwards. Times
     * are seconds from now.
     */
    async respond(loginUrl, options: any = {}) {
      const request = readRedirect(loginUrl);
      const { issuer = entityId, destination = request.callbackUrl, inResponseTo = request.id } = options;
      const { sign = ['assertion'], encryptFor, alter = (xml) => xml, status = 'Success' } = options;
      let assertion = status === 'Success' ? assertionXml({ ...options, request, issuer, inResponseTo }) : '';
      if (options.reword) assertion = options.reword(assertion);
      if (assertion && sign.includes('assertion')) assertion = signed(assertion);
      if (encryptFor) assertion = await encrypted(assertion, encryptFor);
      const head = {
        ID: `_${randomUUID()}`,
        Version: '2.0',
        IssueInstant: inSeconds(0),
        Destination: destination,
        InResponseTo: inResponseTo,
      };
      const response =
        `<samlp:Response ${NAMESPACES}${xmlAttributes(head)}><saml:Issuer>${escaped(issuer)}</saml:Issuer>` +
        `<samlp:Status><samlp:StatusCode Value="urn:oasis:names:tc:SAML:2.0:status:${status}"/></samlp:Status>` +
        `${assertion}</samlp:Response>`;
      const xml = alter(sign.includes('response') ? signed(response) : response);
      return { SAMLResponse: base64(xml), RelayState: request.relayState };
    },

    /** A demand to end sessions, as the query of a redirect and as a form. */
    logoutRequest({ destination, nameId, sessionIndex = '', issuer = entityId, issuedIn = 0, sign = true }) {
      const head = {
        ID: `_${randomUUID()}`,
        Version: '2.0',
        IssueInstant: inSeconds(issuedIn),
        Destination: destination,
      };
      const xml =
        `<samlp:LogoutRequest ${NAMESPACES}${xmlAttributes(head)}><saml:Issuer>${escaped(issuer)}</saml:Issuer>` +
        `<saml:NameID>${escaped(nameId)}</saml:NameID>` +
        `${sessionIndex && `<samlp:SessionIndex>${escaped(sessionIndex)}</samlp:SessionIndex>`}</samlp:LogoutRequest>`;
      const query = new URLSearchParams({ SAMLRequest: base64(deflateRawSync(xml)), RelayState: 'theirs' });
      if (sign) {
        query.set('SigAlg', RSA_SHA256);
        query.set('Signature', createSign('sha256').update(query.toString()).sign(privateKey, 'base64'));
      }
      return {
        id: head.ID,
        rawQuery: query.toString(),
        form: { SAMLRequest: base64(sign ? signed(xml) : xml), RelayState: 'theirs' },
      };
    },
  };
}

function assertionXml({ request, issuer, inResponseTo, ...options }) {
  const { nameId = 'kim@example.test', sessionIndex = '_session', attributes = {}, id = `_${randomUUID()}` } = options;
  const { audience = request.issuer, recipient = request.callbackUrl, notBefore = -5, notOnOrAfter = 300 } = options;
  const statement = (Array.isArray(attributes) ? attributes : Object.entries(attributes)).map(([name, values]) => {
    const written = [values].flat().map((value) => `<saml:AttributeValue>${escaped(value)}</saml:AttributeValue>`);
    return `<saml:Attribute Name="${escaped(name)}">${written.join('')}</saml:Attribute>`;
  });
  const confirmation = { Recipient: recipient, InResponseTo: inResponseTo, NotOnOrAfter: inSeconds(notOnOrAfter) };
  return (
    `<saml:Assertion ${NAMESPACES} ID="${id}" Version="2.0" IssueInstant="${inSeconds(0)}">` +
    `<saml:Issuer>${escaped(issuer)}</saml:Issuer><saml:Subject><saml:NameID>${escaped(nameId)}</saml:NameID>` +
    `<saml:SubjectConfirmation Method="urn:oasis:names:tc:SAML:2.0:cm:bearer">` +
    `<saml:SubjectConfirmationData${xmlAttributes(confirmation)}/></saml:SubjectConfirmation></saml:Subject>` +
    `<saml:Conditions NotBefore="${inSeconds(notBefore)}" NotOnOrAfter="${inSeconds(notOnOrAfter)}">` +
    `<saml:AudienceRestriction><saml:Audience>${escaped(audience)}</saml:Audience></saml:AudienceRestriction></saml:Conditions>` +
    `<saml:AuthnStatement AuthnInstant="${inSeconds(0)}" SessionIndex="${sessionIndex}"/>` +
    `<saml:AttributeStatement>${statement.join('')}</saml:AttributeStatement></saml:Assertion>`
  );
}

async function encrypted(assertion, certificate) {
  const data = await promisify(xmlEncryption.encrypt)(assertion, {
    rsa_pub: certificate,
    pem: certificate,
    encryptionAlgorithm: 'http://www.w3.org/2009/xmlenc11#aes256-gcm',
    keyEncryptionAlgorithm: 'http://www.w3.org/2001/04/xmlenc#rsa-oaep-mgf1p',
  });
  return `<saml:EncryptedAssertion>${data}</saml:EncryptedAssertion>`;
}

export const bare = (pem) => pem.replace(/-----[A-Z ]+-----|\s/g, '');

/** The first provider's metadata, with the keys of all. */
export function metadataOf(...providers) {
  const [idp] = providers;
  const keys = providers.map(
    ({ certificate }) =>
      `<KeyDescriptor use="signing"><KeyInfo xmlns="http://www.w3.org/2000/09/xmldsig#"><X509Data>` +
      `<X509Certificate>${bare(certificate)}</X509Certificate></X509Data></KeyInfo></KeyDescriptor>`,
  );
  return (
    `<?xml version="1.0"?><EntityDescriptor xmlns="urn:oasis:names:tc:SAML:2.0:metadata" entityID="${idp.entityId}">` +
    `<IDPSSODescriptor protocolSupportEnumeration="urn:oasis:names:tc:SAML:2.0:protocol">${keys.join('')}` +
    `<SingleSignOnService Binding="urn:oasis:names:tc:SAML:2.0:bindings:HTTP-Redirect" Location="${idp.entryPoint}"/>` +
    `</IDPSSODescriptor></EntityDescriptor>`
  );
}
