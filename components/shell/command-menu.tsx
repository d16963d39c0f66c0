'use client';

import { Command } from 'cmdk';
import { Search } from 'lucide-react';
import { useRouter } from 'next/navigation';
import { useEffect, useState, type ReactNode } from 'react';
import { Button } from '@/components/ui/button';
import { Modal } from '@/components/ui/dialog';
import { mayLeave } from '@/components/ui/leave-guard';
import { useCommands } from './use-commands';

function Menu({ onClose }: { onClose: () => void }): ReactNode {
  const router = useRouter();
  const [text, setText] = useState('');
  const { groups, status } = useCommands(text.trim());
  const [chosen, setChosen] = useState<{ href: string; first?: string }>();
  const hrefs = groups.flatMap(([, commands]) => commands.map(({ href }) => href));
  const [first = ''] = hrefs;
  return (
    <Modal title="Search" onClose={onClose}>
      <Command
        label="Search"
        shouldFilter={false}
        loop
        // A better match that comes from the server takes the mark.
        value={chosen && chosen.first === first && hrefs.includes(chosen.href) ? chosen.href : first}
        onValueChange={(href) => setChosen({ href, first })}
      >
        <Command.Input
          value={text}
          onValueChange={setText}
          placeholder="A client, secret, key or action"
          className="control h-10 w-full"
        />
        <Command.List label="Results" className="mt-2 max-h-96 overflow-y-auto">
          {groups.map(([heading, commands]) => (
            <Command.Group
              key={heading}
              heading={<p className="text-muted px-2 pt-2 pb-1 text-xs font-medium">{heading}</p>}
            >
              {commands.map(({ href, label, detail }) => (
                <Command.Item
                  key={href}
                  value={href}
                  className="aria-selected:bg-accent-wash flex cursor-pointer justify-between gap-4 rounded-md px-2 py-1.5"
                  onSelect={() => {
                    onClose();
                    if (mayLeave(href)) router.push(href);
                  }}
                >
                  <span className="truncate">{label}</span>
                  <span className="text-muted truncate">{detail}</span>
                </Command.Item>
              ))}
            </Command.Group>
          ))}
        </Command.List>
        <p role="status" className="text-muted px-2 pt-2 empty:hidden">
          {status}
        </p>
      </Command>
    </Modal>
  );
}

export function CommandMenu(): ReactNode {
  const [open, setOpen] = useState(false);
  useEffect(() => {
    function onKey(event: KeyboardEvent): void {
      if (event.key !== 'k' || !(event.metaKey || event.ctrlKey)) return;
      event.preventDefault();
      // Over another dialog it could carry the user away from a key that is shown once.
      setOpen(document.querySelector('[role=dialog]') === null);
    }
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, []);
  return (
    <>
      <Button
        variant="quiet"
        aria-keyshortcuts="Control+K Meta+K"
        className="lg:gap-2.5 lg:border"
        onClick={() => setOpen(true)}
      >
        <Search />
        <span className="flex-1 text-left font-normal max-lg:sr-only">Search</span>
        <kbd aria-hidden className="font-sans text-xs font-normal max-lg:hidden">
          Ctrl K
        </kbd>
      </Button>
      {open && <Menu onClose={() => setOpen(false)} />}
    </>
  );
}
