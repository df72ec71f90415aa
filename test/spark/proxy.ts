import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import type { AddressInfo, Socket } from 'node:net';

type Direction = 'requests' | 'answers';

/** A TCP proxy to a local port, whose link can be cut. */
export async function startProxy(target: number) {
  const sockets = new Set<Socket>();
  let plan = { direction: 'answers', bytes: 0, times: 0 };
  let [passed, cuts, isDown] = [0, 0, false];
  const cut = () => sockets.forEach((socket) => socket.destroy());
  const forward = (from: Socket, to: Socket, direction: Direction) => {
    sockets.add(from.setNoDelay());
    from.on('error', () => undefined);
    from.on('close', () => {
      sockets.delete(from);
      to.destroy();
    });
    from.on('data', (data) => {
      const isCounted = direction === plan.direction && cuts < plan.times;
      if (isCounted) passed += data.length;
      if (!isCounted || passed <= plan.bytes) return void to.write(data);
      [passed, cuts] = [0, cuts + 1];
      cut();
    });
  };
  const server = createServer((client) => {
    if (isDown) return void client.destroy();
    const upstream = connect(target, '127.0.0.1');
    forward(client, upstream, 'requests');
    forward(upstream, client, 'answers');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    port: (server.address() as AddressInfo).port,
    cuts: () => cuts,
    /** Cuts the link each time that so many bytes have gone one way. */
    cutAfter(direction: Direction, bytes: number, times = 1) {
      plan = { direction, bytes, times };
    },
    down() {
      isDown = true;
      cut();
    },
    up() {
      isDown = false;
    },
    close() {
      server.close();
      cut();
    },
  };
}
