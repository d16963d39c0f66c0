import { channel } from 'node:diagnostics_channel';

const points = channel('keyward:point');

/** Names a moment at which a crash matters. Nothing listens but the tests, which kill the process there. */
export function reached(point: string): void {
  points.publish(point);
}
