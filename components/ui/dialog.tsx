'use client';

import clsx from 'clsx';
import { X } from 'lucide-react';
import { Dialog } from 'radix-ui';
import { useState, type ReactNode } from 'react';
import { Button } from './button';
import { TextField } from './fields';
import { Form, type FormProps } from './form';
import { returnFocus } from './keep-focus';
import { refusal } from './result';

interface ModalProps {
  title: string;
  description?: ReactNode;
  /** A panel at the side, for the details of a row. */
  side?: boolean;
  /** Only a button inside closes it. */
  locked?: boolean;
  onClose: () => void;
  children: ReactNode;
}

/** Open for as long as it is drawn. Focus then returns to where it was. */
export function Modal({ title, description, side, locked, onClose, children }: ModalProps): ReactNode {
  return (
    <Dialog.Root open onOpenChange={() => locked === true || onClose()}>
      <Dialog.Portal>
        <Dialog.Overlay
          className={clsx(
            'fixed inset-0 z-40 flex bg-black/45',
            side ? 'justify-end' : 'items-start justify-center overflow-y-auto p-3 sm:py-[10vh]',
          )}
        >
          <Dialog.Content
            {...(!description && { 'aria-describedby': undefined })}
            // A stray click must not throw away what was typed.
            onInteractOutside={(event) => side === true || event.preventDefault()}
            onCloseAutoFocus={returnFocus}
            className={clsx(
              'bg-surface relative grid w-full max-w-[35rem] grid-cols-1 content-start gap-4 p-5 shadow-xl outline-none',
              side ? 'overflow-y-auto border-l' : 'rounded-xl border',
            )}
          >
            <div className="pr-8">
              <Dialog.Title className="text-base font-semibold">{title}</Dialog.Title>
              {description && <Dialog.Description className="text-muted mt-1">{description}</Dialog.Description>}
            </div>
            {side && <CloseButton onClose={onClose} />}
            {children}
            {!side && !locked && <CloseButton onClose={onClose} />}
          </Dialog.Content>
        </Dialog.Overlay>
      </Dialog.Portal>
    </Dialog.Root>
  );
}

function CloseButton({ onClose }: { onClose: () => void }): ReactNode {
  return (
    <div className="absolute top-4 right-3">
      <Button variant="quiet" aria-label="Close" onClick={onClose}>
        <X />
      </Button>
    </div>
  );
}

export type FormModalProps<Data> = FormProps<Data> &
  Pick<ModalProps, 'title' | 'description' | 'onClose'> & {
    /** Before a loss that cannot be undone: the word that must be typed. */
    typed?: string;
  };

export function FormModal<Data>({
  title,
  description,
  onClose,
  typed,
  action,
  onDone,
  children,
  ...form
}: FormModalProps<Data>): ReactNode {
  return (
    <Modal {...{ title, description, onClose }}>
      <Form
        {...form}
        beside={<Button onClick={onClose}>Cancel</Button>}
        action={(field) =>
          typed && field('typed').trim() !== typed ? refusal(`That is not “${typed}”.`, 'typed') : action(field)
        }
        onDone={(data) => {
          onClose();
          onDone?.(data);
        }}
      >
        {children}
        {typed && <TextField name="typed" label={`Type ${typed} to confirm`} className="font-mono" />}
      </Form>
    </Modal>
  );
}

interface OpenerProps extends Omit<Parameters<typeof Button>[0], 'children'> {
  label: ReactNode;
  children: (close: () => void) => ReactNode;
}

/** A button with the dialog that it opens. Whatever the dialog held is gone once it closes. */
export function Opener({ label, children, ...button }: OpenerProps): ReactNode {
  const [open, setOpen] = useState(false);
  return (
    <>
      <Button aria-haspopup="dialog" {...button} onClick={() => setOpen(true)}>
        {label}
      </Button>
      {open && children(() => setOpen(false))}
    </>
  );
}

export function FormDialog<Data>({
  button,
  ...modal
}: Omit<FormModalProps<Data>, 'onClose'> & { button: Omit<OpenerProps, 'children'> }): ReactNode {
  return <Opener {...button}>{(close) => <FormModal {...modal} onClose={close} />}</Opener>;
}
