'use client';

import { useState, type ReactNode } from 'react';
import { Card } from '@/components/ui/page';

const THEMES = { '': 'As the system', light: 'Light', dark: 'Dark' };

/** In a cookie, so that the server draws the next page in the right colours from its first byte. */
function applyTheme(theme: string): void {
  document.cookie = `keyward.theme=${theme}; Path=/; SameSite=Lax; Max-Age=${theme ? 31_536_000 : 0}`;
  document.documentElement.dataset.theme = theme;
}

export function Appearance({ theme: initial }: { theme: string }): ReactNode {
  const [theme, setTheme] = useState(initial);
  const select = (
    <select
      aria-label="Theme"
      className="control"
      value={theme}
      onChange={({ target: { value } }) => {
        setTheme(value);
        applyTheme(value);
      }}
    >
      {Object.entries(THEMES).map(([value, label]) => (
        <option key={value} value={value}>
          {label}
        </option>
      ))}
    </select>
  );
  return <Card title="Appearance" description="For this browser." actions={select} />;
}
