import { createWebhookPlaintext, deleteWebhook, updateWebhook } from '@/lib/operations/webhooks/change-webhook';
import { listDeliveries, listWebhooks } from '@/lib/operations/webhooks/list-webhooks';
import { resendDelivery, testWebhook } from '@/lib/operations/webhooks/send-by-hand';
import { byId, pageSchema, paging } from '@/lib/pure/schemas/common';
import * as schemas from '@/lib/pure/schemas/webhooks';
import { route } from './route';

export const webhookRoutes = [
  route({
    method: 'post',
    path: '/webhooks',
    summary: 'Create a webhook',
    body: schemas.newWebhook,
    status: 201,
    gives: schemas.createdWebhook,
    run: createWebhookPlaintext,
  }),
  route({
    method: 'get',
    path: '/webhooks',
    summary: 'List webhooks',
    query: paging,
    gives: pageSchema(schemas.webhookRecord),
    run: listWebhooks,
  }),
  route({
    method: 'patch',
    path: '/webhooks/{id}',
    summary: 'Change a webhook',
    params: byId,
    body: schemas.webhookChanges,
    gives: schemas.savedWebhook,
    run: updateWebhook,
  }),
  route({
    method: 'delete',
    path: '/webhooks/{id}',
    summary: 'Delete a webhook',
    params: byId,
    status: 204,
    run: deleteWebhook,
  }),
  route({
    method: 'post',
    path: '/webhooks/{id}/test',
    summary: 'Send a test event',
    params: byId,
    gives: schemas.deliveryRecord,
    run: testWebhook,
  }),
  route({
    method: 'get',
    path: '/webhooks/{id}/deliveries',
    summary: 'List a webhook’s deliveries',
    params: byId,
    query: paging,
    gives: pageSchema(schemas.deliveryRecord),
    run: listDeliveries,
  }),
  route({
    method: 'post',
    path: '/webhooks/{id}/deliveries/{seq}/resend',
    summary: 'Send an event again',
    params: schemas.deliveryRef,
    gives: schemas.deliveryRecord,
    run: resendDelivery,
  }),
];
