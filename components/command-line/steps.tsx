import type { ReactNode } from 'react';
import { CodeBlock } from '@/components/ui/copy';
import type { Recipe } from './recipes';

export function Steps({ steps }: Pick<Recipe, 'steps'>): ReactNode {
  return (
    <ol className="grid grid-cols-1 gap-4">
      {steps.map(([title, text], at) => (
        <li key={title} className="grid grid-cols-1 gap-1.5">
          <p className="font-medium">{title}</p>
          <CodeBlock label={`lines of step ${at + 1}`} text={text} />
        </li>
      ))}
    </ol>
  );
}
