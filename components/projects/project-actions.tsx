'use client';

import { Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { EditSeveral } from '@/components/changes/draft-bar';
import { SecretEditor } from '@/components/secrets/secret-editor';
import { IfMay } from '@/components/shell/dashboard-context';
import { ButtonLink } from '@/components/ui/button';
import { Opener } from '@/components/ui/dialog';
import type { Column } from '@/lib/operations/projects/survey-project';
import { NewEnvironment } from './new-environment';

export function ProjectActions({ project, columns }: { project: string; columns: Column[] }): ReactNode {
  // Production gets a value only where someone has said so.
  const choices = columns
    .filter(({ editable }) => editable)
    .map(({ client, title, production, shared }) => ({ name: client, label: title, ticked: !production && !shared }));
  const client = (choices.find(({ ticked }) => ticked) ?? choices[0])?.name;
  const add = (
    <>
      <Plus /> Add a secret
    </>
  );
  return (
    <>
      <IfMay action="client.create">
        <NewEnvironment {...{ project, columns }} />
      </IfMay>
      {client && (
        <>
          <ButtonLink href={`/import?project=${project}`}>Import files</ButtonLink>
          <EditSeveral />
          <Opener variant="primary" label={add}>
            {(close) => <SecretEditor {...{ client, choices }} onClose={close} />}
          </Opener>
        </>
      )}
    </>
  );
}
