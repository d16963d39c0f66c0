import type { ReactNode } from 'react';

/** One bar of a chart, its parts stacked from the bottom. SVG, because the Content-Security-Policy allows no style attribute. */
export function Bar({ parts, most }: { parts: { count: number; className: string }[]; most: number }): ReactNode {
  const heights = parts.map(({ count }) => (count === 0 ? 0 : Math.max(3, (96 * count) / most)));
  return (
    <svg aria-hidden className="size-full">
      <rect width="100%" y="98%" height="2%" className="fill-line" />
      {parts.map(({ className }, index) => {
        const top = heights.slice(0, index + 1).reduce((rest, height) => rest - height, 100);
        return (
          <rect
            key={className}
            width="100%"
            y={`${top}%`}
            height={`${heights[index]}%`}
            rx="1.5"
            className={className}
          />
        );
      })}
    </svg>
  );
}
