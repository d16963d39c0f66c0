import type { KeywardError } from '@/lib/base/errors';
import { secretLink, sourceLink, trustLink, webhookLink } from '@/lib/base/links';
import type { UnreadableValue } from '@/lib/pure/schemas/rotation';
import type { Orm } from '@/lib/store/db/database';
import { SECRET_VALUES } from '@/lib/store/keyring/envelope-columns';

async function locate(orm: Orm, table: string, id: string): Promise<{ label: string; link: string }> {
  const secret =
    table === SECRET_VALUES.table &&
    (await orm.secretVersion.findUnique({ where: { id }, include: { client: true }, omit: { value: true } }));
  if (secret)
    return {
      label: `${secret.client.name}/${secret.name} version ${secret.version}`,
      link: secretLink(secret.client.name, secret.name),
    };
  const factor =
    table === 'second_factors' && (await orm.secondFactor.findUnique({ where: { id }, include: { user: true } }));
  if (factor) return { label: `The second factor of ${factor.user.email}`, link: '/users' };
  const trust = table === 'trusts' && (await orm.trust.findUnique({ where: { id } }));
  if (trust) return { label: `The trust ${trust.name}`, link: trustLink(id) };
  const source = table === 'sources' && (await orm.source.findUnique({ where: { id }, include: { client: true } }));
  if (source)
    return {
      label: `The source ${source.name} of ${source.client.name}`,
      link: sourceLink(source.client.name, source.name),
    };
  const upstream = table === 'upstreams' && (await orm.upstream.findUnique({ where: { id } }));
  if (upstream) return { label: `The upstream ${upstream.name}`, link: '/upstreams' };
  if (table === 'webhooks') return { label: `The webhook ${id}`, link: webhookLink(id) };
  return { label: `Row ${id} of ${table}`, link: '/audit' };
}

/** Names a value as a person knows it, with the page on which to mend it. */
export async function describeUnreadable(
  orm: Orm,
  table: string,
  id: string,
  problem: KeywardError,
): Promise<UnreadableValue> {
  return { table, ...(await locate(orm, table, id)), reason: problem.code };
}
