'use server';

import { createUpstream, deleteUpstream, updateUpstream } from '@/lib/operations/upstreams/change-upstream';
import { newUpstream, upstreamRef, upstreamUpdate } from '@/lib/pure/schemas/upstreams';
import { change } from '../action';

export const createUpstreamAction = change(newUpstream, createUpstream);
export const updateUpstreamAction = change(upstreamUpdate, updateUpstream);
export const deleteUpstreamAction = change(upstreamRef, deleteUpstream);
