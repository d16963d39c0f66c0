import { useEffect, useRef, type ComponentProps, type FocusEvent, type KeyboardEvent } from 'react';

type Place = [row: number, column: number];

const CONTROLS = 'tbody :is(button, input)';
const STOP = '[tabindex="0"]';

function moveStop({ currentTarget, target }: FocusEvent<HTMLTableElement>): void {
  if (!target.matches(CONTROLS)) return;
  currentTarget.querySelector(STOP)?.setAttribute('tabindex', '-1');
  target.setAttribute('tabindex', '0');
}

function move(event: KeyboardEvent<HTMLTableElement>): void {
  const cell = (event.target as Element).closest<HTMLTableCellElement>('tbody :is(td, th)');
  const rows = event.currentTarget.tBodies[0]?.rows;
  if (!cell || !rows || event.altKey || event.metaKey) return;
  const { sectionRowIndex: row, cells } = cell.parentElement as HTMLTableRowElement;
  const column = cell.cellIndex;
  const moves: Partial<Record<string, Place>> = {
    ArrowUp: [row - 1, column],
    ArrowDown: [row + 1, column],
    ArrowLeft: [row, column - 1],
    ArrowRight: [row, column + 1],
    PageUp: [row - 10, column],
    PageDown: [row + 10, column],
    Home: [event.ctrlKey ? 0 : row, 0],
    End: [event.ctrlKey ? rows.length : row, cells.length],
  };
  const place = moves[event.key];
  if (!place) return;
  event.preventDefault();
  const within = (at: number, count: number): number => Math.max(0, Math.min(at, count - 1));
  const next = rows[within(place[0], rows.length)]?.cells[within(place[1], cells.length)];
  next?.querySelector<HTMLElement>(CONTROLS)?.focus({ preventScroll: true });
  // Focus alone would leave a cell half under the names.
  next?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
}

/**
 * Makes a table one stop for Tab, within which the arrow keys move. Its controls need `tabIndex={-1}`. It works on the
 * DOM, so that a key press does not draw a thousand cells again.
 */
export function useArrowKeys(): ComponentProps<'table'> {
  const table = useRef<HTMLTableElement>(null);
  useEffect(() => {
    const body = table.current?.tBodies[0];
    if (!body?.querySelector(STOP)) body?.querySelector('button')?.setAttribute('tabindex', '0');
  });
  return { ref: table, role: 'grid', onKeyDown: move, onFocus: moveStop };
}
