// Why a connection failed, in words.

const UNTRUSTED = /SELF_SIGNED|UNABLE_TO_VERIFY|UNABLE_TO_GET_ISSUER/;

/**
 * The end of a message, or nothing. Node's fetch keeps the socket's or TLS's error as its `cause`. Fetch's own message is
 * left out, since it may quote a header, and so the token.
 */
export function whyUnreached(failure: unknown): string {
  const cause = failure instanceof Error ? failure.cause : undefined;
  if (!(cause instanceof Error && 'code' in cause && typeof cause.code === 'string')) return '';
  const { code } = cause;
  if (code === 'ERR_SSL_WRONG_VERSION_NUMBER' || code === 'ERR_SSL_PACKET_LENGTH_TOO_LONG')
    return ': it does not speak TLS, so its URL may start with http://';
  const why = `: ${('reason' in cause && cause.reason) || cause.message || code}`;
  if (UNTRUSTED.test(code))
    return `${why}; to trust its certificate, set NODE_EXTRA_CA_CERTS to the file of the authority that signed it`;
  return code === 'UND_ERR_SOCKET' ? `${why}; if it serves TLS, its URL must start with https://` : why;
}
