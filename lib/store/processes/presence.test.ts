import { expect, test } from 'vitest';
import { newStore, tamper } from '@/test/support/store';
import { enter } from './presence';

test('servers run beside each other, and an offline command runs alone', async () => {
  const one = await newStore();
  const [two, command] = [await newStore({ location: one.location }), await newStore({ location: one.location })];
  const leaving = [await enter(one, 'server'), await enter(two, 'server')];
  await expect(enter(command, 'offline')).rejects.toThrow('server is running');
  for (const leave of leaving) await leave();
  const leave = await enter(command, 'offline');
  await expect(enter(one, 'server')).rejects.toThrow('offline command');
  await leave();
});

test('a server on another machine blocks only until its heartbeat is 12 seconds old', async () => {
  const store = await newStore();
  await tamper(
    store,
    "INSERT INTO processes (id, kind, machine, pid, seen_at) VALUES ('p', 'server', 'elsewhere', 1, ?)",
    [Date.now()],
  );
  await expect(enter(store, 'offline')).rejects.toThrow('on elsewhere');
  await tamper(store, 'UPDATE processes SET seen_at = seen_at - 12500');
  await (
    await enter(store, 'offline')
  )();
});
