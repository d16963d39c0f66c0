import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ago, HOUR } from '@/lib/base/time';
import { createKeyring } from '@/lib/store/keyring/keyring';
import { backupName, markOf, readNames, surplusOf } from './backup-names';

const keyring = createKeyring();
/** Newest first. */
const filesOf = (causes) => readNames(causes.map((cause, age) => backupName(keyring, ago(age * HOUR), cause)));

test('a name gives back its time, cause and installation', () => {
  const time = fc.date({ min: new Date(0), max: new Date('2999-01-01'), noInvalidDate: true });
  const property = fc.property(
    time,
    fc.constantFrom('schedule', 'by_hand', 'upgrade'),
    fc.boolean(),
    (at, cause, flawed) => {
      const name = backupName(keyring, at, cause, flawed);
      expect(readNames([name, `${name}.partial`], markOf(keyring))).toMatchObject([
        { madeAt: at.toISOString(), cause, flawed },
      ]);
      expect(readNames([name], markOf(createKeyring()))).toEqual([]);
    },
  );
  fc.assert(property, { seed: 36 });
});

test('pruning leaves as many as asked for, with the newest, and every way back from an upgrade', () => {
  const older = fc.array(fc.constantFrom('schedule', 'by_hand', 'upgrade'), { maxLength: 30 });
  const property = fc.property(
    fc.constantFrom('schedule', 'by_hand'),
    older,
    fc.integer({ min: 1, max: 15 }),
    (first, rest, keep) => {
      const files = filesOf([first, ...rest]);
      const surplus = surplusOf(files, files[0].name, keep);
      const counted = files.filter(({ cause }) => cause !== 'upgrade').map(({ name }) => name);
      expect(counted.slice(1)).toEqual(expect.arrayContaining(surplus));
      expect(counted.length - surplus.length).toBe(Math.min(keep, counted.length));
    },
  );
  fc.assert(property, { seed: 36 });
});

test('backups by hand push out no more than half of the scheduled ones', () => {
  const files = filesOf([...Array(9).fill('by_hand'), ...Array(4).fill('schedule')]);
  const surplus = surplusOf(files, files[0].name, 4);
  expect(files.flatMap(({ name }, at) => (surplus.includes(name) ? [] : at))).toEqual([0, 1, 9, 10]);
});

test('a backup from before an upgrade pushes out no other', () => {
  const files = filesOf(['upgrade', 'schedule']);
  expect(surplusOf(files, files[0].name, 1)).toEqual([]);
});
