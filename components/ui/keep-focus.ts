'use client';

import { useEffect } from 'react';

/** For the page and for each dialog: the element that last had the focus, and all that it lay in. */
const trails = new WeakMap<Element, HTMLElement[]>();

const layerOf = (element: Element): Element => element.closest('[role=dialog]') ?? document.body;

/** If nothing has the focus, gives it back to where it was, or to the nearest thing around that which is still there. */
export function returnFocus(): void {
  if (document.activeElement !== document.body) return;
  const layer = [...document.querySelectorAll('[role=dialog]')].at(-1) ?? document.body;
  const trail = trails.get(layer) ?? [];
  for (const element of [...trail, ...document.querySelectorAll('main')].filter(({ isConnected }) => isConnected)) {
    if (element.tabIndex < 0 && !element.hasAttribute('tabindex')) element.tabIndex = -1;
    element.focus({ preventScroll: true });
    if (document.activeElement === element) return;
  }
}

/** A button often goes away with what it has deleted. Without this, the keyboard would start again at the top. */
export function KeepFocus(): null {
  useEffect(() => {
    let last: HTMLElement | undefined;
    function remember({ target }: FocusEvent): void {
      if (!(target instanceof HTMLElement)) return;
      const trail: HTMLElement[] = [];
      for (let at: HTMLElement | null = target; at && at !== document.body; at = at.parentElement) trail.push(at);
      trails.set(layerOf(target), trail);
      last = target;
    }
    const observer = new MutationObserver(() => last?.isConnected === false && returnFocus());
    observer.observe(document.body, { childList: true, subtree: true });
    addEventListener('focusin', remember);
    return () => {
      observer.disconnect();
      removeEventListener('focusin', remember);
    };
  }, []);
  return null;
}
