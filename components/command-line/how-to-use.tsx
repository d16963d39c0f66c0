'use client';

import { Tabs } from 'radix-ui';
import type { ReactNode } from 'react';
import { useClientRights } from '@/components/secrets/client-rights';
import { useDashboard } from '@/components/shell/dashboard-context';
import { ButtonLink } from '@/components/ui/button';
import { Modal } from '@/components/ui/dialog';
import { LinkedOpener } from '@/components/ui/linked-opener';
import { Notice } from '@/components/ui/notice';
import type { Download } from '@/lib/doors/dashboard/request';
import { PATH_HINT, recipesFor, trustNameFor, type Recipe } from './recipes';
import { Steps } from './steps';

const TAB =
  'text-muted hover:text-ink data-[state=active]:bg-accent-wash data-[state=active]:text-accent h-8 cursor-pointer rounded-md px-2.5 font-medium';

function Prerequisite({ client, needs }: { client: string; needs: NonNullable<Recipe['needs']> }): ReactNode {
  const { viewer } = useDashboard();
  const { may } = useClientRights();
  if (needs === 'key')
    return (
      <Notice action={may('manage') && <ButtonLink href={`/keys?client=${client}&open=issue`}>Issue a key</ButtonLink>}>
        The program needs an API key of this client.
      </Notice>
    );
  const create = <ButtonLink href={`/trusts?open=new&preset=${needs}&client=${client}`}>Create the trust</ButtonLink>;
  return (
    <Notice action={viewer.may.includes('trust.create') && create}>
      No key is stored. {needs === 'github' ? 'The job' : 'The pod'} logs in with its own signed token, through a trust
      that an admin creates: here <code>{trustNameFor(client, needs)}</code>.
    </Notice>
  );
}

export function HowToUse({ client, download }: { client: string; download: Download }): ReactNode {
  const recipes = Object.entries(recipesFor(client, download));
  return (
    <LinkedOpener name="use" label="Use it">
      {(close) => (
        <Modal side title="Use it" description={`Start a program with the secrets of ${client}.`} onClose={close}>
          <Tabs.Root defaultValue="Laptop" className="grid grid-cols-1 gap-4">
            <Tabs.List aria-label="Where the program runs" className="flex flex-wrap gap-1">
              {recipes.map(([place]) => (
                <Tabs.Trigger key={place} value={place.replace(' ', '-')} className={TAB}>
                  {place}
                </Tabs.Trigger>
              ))}
            </Tabs.List>
            {recipes.map(([place, { needs, steps }]) => (
              <Tabs.Content key={place} value={place.replace(' ', '-')} className="grid grid-cols-1 gap-4 empty:hidden">
                {needs && <Prerequisite client={client} needs={needs} />}
                <Steps steps={steps} />
              </Tabs.Content>
            ))}
          </Tabs.Root>
          <p className="text-muted text-xs">
            The command needs Node 20.19 or later. Its checksum changes when this server is upgraded. {PATH_HINT}
          </p>
        </Modal>
      )}
    </LinkedOpener>
  );
}
