import { createUpstream, deleteUpstream, updateUpstream } from '@/lib/operations/upstreams/change-upstream';
import { listUpstreams } from '@/lib/operations/upstreams/list-upstreams';
import { pageSchema, paging } from '@/lib/pure/schemas/common';
import { newUpstream, upstreamChanges, upstreamRecord, upstreamRef } from '@/lib/pure/schemas/upstreams';
import { route } from './route';

export const upstreamRoutes = [
  route({
    method: 'post',
    path: '/upstreams',
    summary: 'Create an upstream for the gateway',
    body: newUpstream,
    status: 201,
    gives: upstreamRecord,
    run: createUpstream,
  }),
  route({
    method: 'get',
    path: '/upstreams',
    summary: 'List upstreams',
    query: paging,
    gives: pageSchema(upstreamRecord),
    run: listUpstreams,
  }),
  route({
    method: 'patch',
    path: '/upstreams/{name}',
    summary: 'Change an upstream',
    params: upstreamRef,
    body: upstreamChanges,
    gives: upstreamRecord,
    run: updateUpstream,
  }),
  route({
    method: 'delete',
    path: '/upstreams/{name}',
    summary: 'Delete an upstream, and take it from every key',
    params: upstreamRef,
    status: 204,
    run: deleteUpstream,
  }),
];
