'use client';

import type { ReactNode } from 'react';
import { ReportLeak } from '@/components/find/report-leak';
import { HolderList } from '@/components/holders/holder-list';
import { UsePersonal } from '@/components/personal/personal-editor';
import { ReplaceLink } from '@/components/replacements/replace-link';
import { IfMay } from '@/components/shell/dashboard-context';
import { ButtonLink } from '@/components/ui/button';
import { Modal } from '@/components/ui/dialog';
import { auditLink } from '@/components/ui/link';
import { Notice } from '@/components/ui/notice';
import { localToday } from '@/components/ui/time';
import { useQuery } from '@/components/ui/use-query';
import { sourceLink } from '@/lib/base/links';
import { plural } from '@/lib/base/text';
import type { HolderSummary } from '@/lib/operations/holders/list-holders';
import type { SecretHistory } from '@/lib/operations/secrets/secret-history';
import { describeDue, isSoonDue } from '@/lib/pure/due';
import type { Page } from '@/lib/pure/schemas/common';
import type { SecretRef } from '@/lib/pure/schemas/secrets';
import { IfEditable, Needs, useClientRights } from './client-rights';
import { NoteForm } from './note-form';
import { SameValue } from './same-value';
import { SecretActions } from './secret-actions';
import { SensitiveMark } from './sensitive-mark';
import { SetDue } from './set-due';
import { VersionList } from './version-list';

interface Props {
  history: SecretHistory;
  holders?: HolderSummary;
  places?: Page<SecretRef>;
  overrides?: string;
}

export function SecretPanel({ history, holders, places, overrides }: Props): ReactNode {
  const { may, seesHistory } = useClientRights();
  const query = useQuery();
  const { client, name, note, deletedAt, due, source, version, sensitive = true } = history;
  const close = (): void => query.set({ secret: undefined, before: undefined });
  if (!query.get('secret')) return null;
  return (
    <Modal
      side
      title={name}
      description={`A ${deletedAt ? 'deleted ' : ''}${history.template ? 'template' : 'secret'} of ${client}${sensitive ? '' : ', marked as not sensitive'}`}
      onClose={close}
    >
      <div className="flex flex-wrap gap-2 empty:hidden">
        {seesHistory && (
          <ButtonLink href={auditLink({ target: `secret:${client}/${name}` })}>Who read or changed it</ButtonLink>
        )}
        {!deletedAt && (
          <IfEditable client={client}>
            <SecretActions client={client} secret={{ ...history, overrides }} onGone={close} />
          </IfEditable>
        )}
        {!deletedAt && (
          <Needs level="write">
            {sensitive && !source && !history.template && <ReplaceLink {...{ client, name }} />}
            {!source && <SetDue {...{ client, name, due }} />}
            <SensitiveMark {...{ client, name, sensitive }} />
          </Needs>
        )}
        {!deletedAt && <UsePersonal {...{ client, name }} />}
        {sensitive && !source && may('manage') && <ReportLeak values={[{ client, name, version }]} />}
      </div>
      {source && (
        <Notice
          action={
            <IfMay action="source.view">
              <ButtonLink href={sourceLink(client, source)}>Open the source</ButtonLink>
            </IfMay>
          }
        >
          Only a password rotation of the source {source} changes it.
        </Notice>
      )}
      {due && !deletedAt && (
        <Notice tone={isSoonDue(due) ? 'warn' : 'neutral'}>
          {due.reason === 'certificate' ? 'Its certificate' : 'It'} {describeDue(due, localToday())}
          {due.everyDays && `, and must be changed every ${plural(due.everyDays, 'day')}`}.
        </Notice>
      )}
      {may('write') && !deletedAt ? <NoteForm key={name} {...{ client, name, note }} /> : note && <p>{note}</p>}
      {places && sensitive && <SameValue {...{ client, name, places }} />}
      {holders && <HolderList holders={holders} history={history} />}
      <VersionList history={history} />
    </Modal>
  );
}
