import { useEffect } from 'react';

let question: string | undefined;

export const hasUnsavedWork = (): boolean => question !== undefined;

/** For code that leaves the page by itself. */
export function mayLeave(href: string): boolean {
  return !question || new URL(href, location.href).pathname === location.pathname || confirm(question);
}

/** While there is a question, it is asked before a link, Back, a reload or closing the tab leaves the page. */
export function useLeaveGuard(asked: string | false): void {
  useEffect(() => {
    if (!asked) return;
    question = asked;
    const done = new AbortController();
    const options = { signal: done.signal, capture: true };
    addEventListener('beforeunload', (event) => event.preventDefault(), options);
    document.addEventListener(
      'click',
      (event) => {
        const link = (event.target as Element).closest<HTMLAnchorElement>('a[href]');
        if (!link || link.target || event.metaKey || event.ctrlKey || event.shiftKey || mayLeave(link.href)) return;
        event.preventDefault();
        event.stopPropagation();
      },
      options,
    );
    // Back within the application unloads nothing, and only the Navigation API can stop it.
    (globalThis.navigation as Navigation | undefined)?.addEventListener(
      'navigate',
      (event) => {
        const { navigationType, cancelable, destination } = event;
        if (navigationType === 'traverse' && cancelable && !mayLeave(destination.url)) event.preventDefault();
      },
      options,
    );
    return () => {
      question = undefined;
      done.abort();
    };
  }, [asked]);
}
