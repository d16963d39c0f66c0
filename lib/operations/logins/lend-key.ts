import { KeywardError } from '@/lib/base/errors';
import { describeLoan } from '@/lib/base/text';
import { HOUR } from '@/lib/base/time';
import type { Admitted } from '@/lib/operations/keys/gate';
import { includesLevel } from '@/lib/pure/access';
import type { Lending } from '@/lib/pure/schemas/logins';
import { about } from '@/lib/store/chain/event';
import { allowOnClient } from '@/lib/store/rights/allow';
import type { Loan } from '@/lib/store/rights/caller';
import { toLoanRecord } from '@/lib/store/rights/loan';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { mintChild } from './create-child-key';
import type { MintedKey } from './short-key';

/** Any key may lend. One that was lent itself passes on its limits and its label, so that neither can be shed. */
export async function lendKey(
  store: Store,
  lender: Pick<Admitted, 'caller' | 'expiresAt'>,
  { label, level, hours, client = null, project = null, environment = null }: Lending,
): Promise<MintedKey> {
  const { caller } = lender;
  if (client && (project || environment))
    throw new KeywardError('invalid_input', 'Name a client, or a project and an environment, but not both.');
  const clientId = client && (await allowOnClient(store, caller, 'client.view', about.client(client))).id;
  const before = caller.loan;
  const loan: Loan = {
    label: before ? `${before.label} > ${label}` : label,
    level: before && includesLevel(level, before.level) ? before.level : level,
    limits: [
      ...(before?.limits ?? []),
      ...(client || project || environment ? [{ clientId, client, project, environment }] : []),
    ],
  };
  return write(store, async (tx) => {
    const lent = await mintChild(tx, lender, { name: label, life: hours * HOUR, loan });
    tx.record(caller, {
      action: 'shortkey.lend',
      targetName: label,
      details: {
        key: lent.id,
        access: describeLoan(toLoanRecord(loan)),
        expiresAt: lent.expiresAt.toISOString(),
      },
    });
    return lent;
  });
}
