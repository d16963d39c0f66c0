import 'server-only';
import { notFound, redirect } from 'next/navigation';
import type { z } from 'zod';
import { isKeywardError } from '@/lib/base/errors';
import { parse } from '@/lib/pure/schemas/common';

export interface PageProps {
  params: Promise<Record<string, string>>;
  searchParams: Promise<Record<string, string | string[] | undefined>>;
}

const PAGE_SIZE = 50;

/** Shows the not-found page when the path names nothing that the user may see, or is no name at all. */
export async function orNotFound<Schema extends z.ZodType, Data>(
  schema: Schema,
  input: unknown,
  load: (input: z.output<Schema>) => Promise<Data>,
): Promise<Data> {
  try {
    return await load(parse(schema, input));
  } catch (error) {
    if (isKeywardError(error) && ['not_found', 'forbidden', 'invalid_input'].includes(error.code)) notFound();
    // The overview says what is forged, and what to do.
    if (isKeywardError(error, 'forged')) redirect('/');
    throw error;
  }
}

/** The filters in the URL. One that cannot be read is left out and reported, so that a list never seems filtered by it. */
export async function readFilters<Schema extends z.ZodType>(
  schema: Schema,
  { searchParams }: PageProps,
): Promise<{ query: z.output<Schema>; problem?: string }> {
  const given = new Map<string, unknown>(Object.entries(await searchParams).filter(([, value]) => value));
  for (let problem: string | undefined; ;) {
    try {
      return { query: parse(schema, { ...Object.fromEntries(given), limit: PAGE_SIZE }), problem };
    } catch (error) {
      if (!isKeywardError(error) || !given.delete(error.field ?? '')) throw error;
      problem = `The filter “${error.field}” was ignored. ${error.message}`;
    }
  }
}
