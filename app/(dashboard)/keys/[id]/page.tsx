import type { ReactNode } from 'react';
import { Checklist } from '@/components/holders/checklist';
import { DebugRecords } from '@/components/keys/debug-records';
import { KeyAccess } from '@/components/keys/key-access';
import { KeyActions } from '@/components/keys/key-actions';
import { KeyFacts } from '@/components/keys/key-facts';
import { TokenCards } from '@/components/keys/token-cards';
import { UsageChart } from '@/components/keys/usage-chart';
import { auditLink, Link } from '@/components/ui/link';
import { PageHeader } from '@/components/ui/page';
import { orNotFound, readFilters, type PageProps } from '@/lib/doors/dashboard/page-input';
import { requireUser } from '@/lib/doors/dashboard/session';
import { getAccessOf } from '@/lib/operations/access/list-grants';
import { getChecklist } from '@/lib/operations/checklists/leaks';
import { getKeyUsage, listDebugRecords } from '@/lib/operations/keys/key-activity';
import { manageableAmong, managesAllOf } from '@/lib/operations/keys/key-powers';
import { getKey } from '@/lib/operations/keys/list-keys';
import { limitOf } from '@/lib/operations/keys/rate-policy';
import { getTokenChart } from '@/lib/operations/upstreams/key-tokens';
import { listUpstreamChoices } from '@/lib/operations/upstreams/list-upstreams';
import { byId, paging } from '@/lib/pure/schemas/common';

export const metadata = { title: 'API key' };

export default async function KeyPage(props: PageProps): Promise<ReactNode> {
  const { store, user } = await requireUser('key.view');
  const key = await orNotFound(byId, await props.params, (ref) => getKey(store, user, ref));
  const { query } = await readFilters(paging, props);
  const [usage, records, values, access, mine, wholly, tokens, upstreams] = await Promise.all([
    getKeyUsage(store, user, key),
    listDebugRecords(store, user, { id: key.id, ...query }),
    getChecklist(store, user, { actor: `key:${key.id}` }),
    getAccessOf(store, user, { kind: 'key', id: key.id }),
    manageableAmong(store, user, [key]),
    managesAllOf(store, user, key),
    getTokenChart(store, user, key),
    listUpstreamChoices(store, user),
  ]);
  const manageable = mine.length > 0;
  const checklist = <Checklist values={values} name={key.label} />;
  return (
    <>
      <PageHeader
        title={key.label}
        parent={['API keys', '/keys']}
        actions={
          manageable && (
            <KeyActions
              wholly={wholly}
              leaked={values.leaked}
              apiKey={key}
              upstreams={upstreams}
              defaultRate={store.config.ratePerMinute}
            />
          )
        }
      >
        <Link className="link" href={auditLink({ actor: `key:${key.id}` })}>
          What it did
        </Link>{' '}
        ·{' '}
        <Link className="link" href={auditLink({ target: `key:${key.id}` })}>
          What was done to it
        </Link>
      </PageHeader>
      {values.leaked && checklist}
      <div className="grid grid-cols-1 gap-5 md:grid-cols-2">
        <KeyFacts apiKey={key} rate={limitOf(store.config, key.rateLimitOverride)} />
        <UsageChart days={usage} />
        <TokenCards apiKey={key} chart={tokens} />
      </div>
      <KeyAccess apiKey={key} access={access} manageable={manageable} />
      <DebugRecords apiKey={key} manageable={manageable} records={records} />
      {!values.leaked && checklist}
    </>
  );
}
