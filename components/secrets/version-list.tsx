import type { ReactNode } from 'react';
import { useDraft } from '@/components/changes/draft';
import { useAction } from '@/components/shell/use-action';
import { ActionButton, ButtonLink } from '@/components/ui/button';
import { FormDialog } from '@/components/ui/dialog';
import { Badge } from '@/components/ui/notice';
import { Time } from '@/components/ui/time';
import { toast } from '@/components/ui/toast';
import { useQuery } from '@/components/ui/use-query';
import type { Result } from '@/lib/base/result';
import { purgeVersionAction, restoreVersionAction } from '@/lib/doors/dashboard/actions/secrets';
import type { SecretHistory } from '@/lib/operations/secrets/secret-history';
import { IfEditable, Needs } from './client-rights';
import { SecretValue } from './secret-value';

function OldVersionActions({
  client,
  name,
  version,
  restorable,
  expectedVersion,
}: {
  client: string;
  name: string;
  version: number;
  restorable: boolean;
  expectedVersion: number;
}): ReactNode {
  const restoreVersion = useAction(restoreVersionAction);
  const purgeVersion = useAction(purgeVersionAction);
  const draft = useDraft();
  async function restore(): Promise<Result<string>> {
    const edit = { client, name, version, expectedVersion };
    if (draft.holds(client)) return draft.hold([{ do: 'restore', ...edit }]);
    const result = await restoreVersion(edit);
    return result.ok ? { ok: true, data: `Restored version ${version} as version ${result.data.version}.` } : result;
  }
  return (
    <IfEditable client={client}>
      {restorable && (
        <ActionButton variant="quiet" aria-label={`Restore version ${version}`} action={restore} onDone={toast}>
          Restore
        </ActionButton>
      )}
      <Needs level="manage">
        <FormDialog
          button={{ label: 'Remove', variant: 'quiet', 'aria-label': `Remove version ${version}` }}
          title={`Remove version ${version} for good?`}
          description="This cannot be undone. Backups made before now still hold it."
          typed="remove"
          submit="Remove for good"
          variant="danger"
          action={() => purgeVersion({ client, name, version })}
          onDone={() => toast(`Removed version ${version}.`)}
        />
      </Needs>
    </IfEditable>
  );
}

export function VersionList({
  history: { client, name, version: newest, versions, deletedAt, nextBefore, source },
}: {
  history: SecretHistory;
}): ReactNode {
  const query = useQuery();
  return (
    <section className="grid grid-cols-1 gap-2">
      <h3 className="font-semibold">History</h3>
      <ol className="divide-y rounded-lg border">
        {versions.map(({ version, keyVersion, createdAt, createdBy, readable }) => (
          <li key={version} className="px-3 py-2">
            <div className="flex min-h-8 items-center gap-1">
              <span className="flex-1 font-medium">Version {version}</span>
              {version === newest ? (
                <Badge tone="accent">newest</Badge>
              ) : (
                <OldVersionActions
                  {...{ client, name, version }}
                  restorable={readable && !source}
                  expectedVersion={deletedAt ? 0 : newest}
                />
              )}
            </div>
            <p className="text-muted text-xs">
              {createdBy} · <Time value={createdAt} /> · data key v{keyVersion}
            </p>
            {!(deletedAt && readable) && (
              <SecretValue
                raw
                inHistory={version === newest ? 'newest' : 'older'}
                {...{ client, name, version, readable }}
                label={`version ${version}`}
              />
            )}
          </li>
        ))}
      </ol>
      {nextBefore && (
        <ButtonLink scroll={false} href={query.hrefWith({ before: String(nextBefore) })}>
          Older versions
        </ButtonLink>
      )}
    </section>
  );
}
