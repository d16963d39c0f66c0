'use server';

import { createWebhookPlaintext, deleteWebhook, updateWebhook } from '@/lib/operations/webhooks/change-webhook';
import { resendDelivery, testWebhook } from '@/lib/operations/webhooks/send-by-hand';
import { byId } from '@/lib/pure/schemas/common';
import { deliveryRef, newWebhook, webhookUpdate } from '@/lib/pure/schemas/webhooks';
import { change } from '../action';

export const createWebhookAction = change(newWebhook, createWebhookPlaintext);
export const updateWebhookAction = change(webhookUpdate, updateWebhook);
export const deleteWebhookAction = change(byId, deleteWebhook);
export const testWebhookAction = change(byId, testWebhook);
export const resendDeliveryAction = change(deliveryRef, resendDelivery);
