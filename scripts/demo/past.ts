/** Runs `work` with this process's clock turned back, so that real operations leave a history. */
export async function inThePast(work: (goTo: (millisecondsAgo: number) => void) => Promise<void>): Promise<void> {
  const RealDate = Date;
  let offset = 0;
  const now = (): number => RealDate.now() - offset;
  globalThis.Date = new Proxy(RealDate, {
    construct: (target, given) => Reflect.construct(target, given.length > 0 ? given : [now()]) as Date,
    get: (target, name) => (name === 'now' ? now : (Reflect.get(target, name) as unknown)),
  });
  try {
    await work((millisecondsAgo) => (offset = millisecondsAgo));
  } finally {
    globalThis.Date = RealDate;
  }
}
