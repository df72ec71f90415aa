import type pg from 'pg';

/**
 * pg can only prefer channel binding. This makes a client hang up on a server that goes without,
 * before any password is sent. Call it before connecting, so that it hears the server before pg.
 */
export function requireChannelBinding({ connection, ssl }: pg.Client): void {
  let isBound = false;
  const refuse = (): void => {
    connection.stream.destroy();
    connection.emit('error', new Error('channel binding is required, but was not offered'));
  };
  connection.on('authenticationCleartextPassword', refuse);
  connection.on('authenticationMD5Password', refuse);
  connection.on('authenticationSASL', ({ mechanisms }: { mechanisms: string[] }) => {
    if (!ssl || !mechanisms.includes('SCRAM-SHA-256-PLUS')) refuse();
  });
  // pg checks the server's proof in this message, and fails the connection if it is wrong.
  connection.on('authenticationSASLFinal', () => (isBound = true));
  connection.once('readyForQuery', () => {
    if (!isBound) refuse();
  });
}
