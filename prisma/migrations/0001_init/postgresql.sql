-- CreateSchema
CREATE SCHEMA IF NOT EXISTS "public";

-- CreateTable
CREATE TABLE "state" (
    "id" INTEGER NOT NULL,
    "keyring_revision" INTEGER NOT NULL,
    "audit_seq" BIGINT NOT NULL,
    "audit_head" TEXT COLLATE "C" NOT NULL,
    "audit_seal" TEXT COLLATE "C" NOT NULL,
    "audit_at" TIMESTAMP(3) NOT NULL,
    "reviewed_seq" BIGINT NOT NULL DEFAULT 0,
    "last_backup_at" TIMESTAMP(3),
    "master_key_backed_up_at" TIMESTAMP(3),

    CONSTRAINT "state_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "keyring" (
    "id" INTEGER NOT NULL,
    "value" TEXT COLLATE "C" NOT NULL,

    CONSTRAINT "keyring_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "clients" (
    "id" TEXT COLLATE "C" NOT NULL,
    "name" TEXT COLLATE "C" NOT NULL,
    "revision" INTEGER NOT NULL DEFAULT 1,
    "created_at" TIMESTAMP(3) NOT NULL,
    "updated_at" TIMESTAMP(3) NOT NULL,

    CONSTRAINT "clients_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "secrets" (
    "id" TEXT COLLATE "C" NOT NULL,
    "client_id" TEXT COLLATE "C" NOT NULL,
    "name" TEXT COLLATE "C" NOT NULL,
    "version" INTEGER NOT NULL,
    "note" TEXT COLLATE "C" NOT NULL,
    "updated_at" TIMESTAMP(3) NOT NULL,
    "deleted_at" TIMESTAMP(3),

    CONSTRAINT "secrets_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "client_secrets" (
    "id" TEXT COLLATE "C" NOT NULL,
    "client_id" TEXT COLLATE "C" NOT NULL,
    "name" TEXT COLLATE "C" NOT NULL,
    "version" INTEGER NOT NULL,
    "key_version" INTEGER NOT NULL,
    "created_at" TIMESTAMP(3) NOT NULL,
    "created_by" TEXT COLLATE "C" NOT NULL,
    "value" TEXT COLLATE "C" NOT NULL,

    CONSTRAINT "client_secrets_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "keys" (
    "id" TEXT COLLATE "C" NOT NULL,
    "hash" TEXT COLLATE "C" NOT NULL,
    "tier" TEXT COLLATE "C" NOT NULL CHECK ("tier" IN ('admin', 'client')),
    "label" TEXT COLLATE "C" NOT NULL,
    "label_folded" TEXT COLLATE "C" NOT NULL,
    "client_id" TEXT COLLATE "C",
    "allowed_models" TEXT COLLATE "C" NOT NULL DEFAULT '["*"]',
    "rate_limit_override" INTEGER,
    "debug_enabled" BOOLEAN NOT NULL DEFAULT false,
    "debug_until" TIMESTAMP(3),
    "issued_by" TEXT COLLATE "C",
    "created_at" TIMESTAMP(3) NOT NULL,
    "expires_at" TIMESTAMP(3),
    "last_used_at" TIMESTAMP(3),
    "revoked_at" TIMESTAMP(3),

    CONSTRAINT "keys_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "key_usage" (
    "id" TEXT COLLATE "C" NOT NULL,
    "key_id" TEXT COLLATE "C" NOT NULL,
    "day" TEXT COLLATE "C" NOT NULL,
    "accepted" INTEGER NOT NULL,
    "refused" INTEGER NOT NULL,

    CONSTRAINT "key_usage_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "key_debug_records" (
    "id" TEXT COLLATE "C" NOT NULL,
    "key_id" TEXT COLLATE "C" NOT NULL,
    "at" TIMESTAMP(3) NOT NULL,
    "route" TEXT COLLATE "C" NOT NULL,
    "model" TEXT COLLATE "C",
    "status" INTEGER NOT NULL,
    "reason" TEXT COLLATE "C",
    "duration_ms" DOUBLE PRECISION NOT NULL,
    "ip" TEXT COLLATE "C",
    "user_agent" TEXT COLLATE "C",

    CONSTRAINT "key_debug_records_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "users" (
    "id" TEXT COLLATE "C" NOT NULL,
    "email" TEXT COLLATE "C" NOT NULL,
    "name" TEXT COLLATE "C" NOT NULL,
    "role" TEXT COLLATE "C" NOT NULL CHECK ("role" IN ('admin', 'auditor')),
    "password_hash" TEXT COLLATE "C",
    "oidc_subject" TEXT COLLATE "C",
    "invite_hash" TEXT COLLATE "C",
    "invite_expires_at" TIMESTAMP(3),
    "created_at" TIMESTAMP(3) NOT NULL,
    "disabled_at" TIMESTAMP(3),
    "last_sign_in_at" TIMESTAMP(3),
    "last_sign_in_ip" TEXT COLLATE "C",

    CONSTRAINT "users_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "second_factors" (
    "id" TEXT COLLATE "C" NOT NULL,
    "user_id" TEXT COLLATE "C" NOT NULL,
    "confirmed_at" TIMESTAMP(3),
    "last_step" INTEGER NOT NULL DEFAULT 0,
    "recovery_codes" TEXT COLLATE "C" NOT NULL,
    "key_version" INTEGER NOT NULL,
    "seed" TEXT COLLATE "C" NOT NULL,

    CONSTRAINT "second_factors_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "sessions" (
    "id" TEXT COLLATE "C" NOT NULL,
    "user_id" TEXT COLLATE "C" NOT NULL,
    "created_at" TIMESTAMP(3) NOT NULL,
    "authenticated_at" TIMESTAMP(3) NOT NULL,
    "last_seen_at" TIMESTAMP(3) NOT NULL,
    "ip" TEXT COLLATE "C",
    "user_agent" TEXT COLLATE "C",

    CONSTRAINT "sessions_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "throttles" (
    "id" TEXT COLLATE "C" NOT NULL,
    "attempts" INTEGER NOT NULL,
    "resets_at" TIMESTAMP(3) NOT NULL,

    CONSTRAINT "throttles_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "processes" (
    "id" TEXT COLLATE "C" NOT NULL,
    "kind" TEXT COLLATE "C" NOT NULL CHECK ("kind" IN ('server', 'offline')),
    "machine" TEXT COLLATE "C" NOT NULL,
    "pid" INTEGER NOT NULL,
    "seen_at" BIGINT NOT NULL,

    CONSTRAINT "processes_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "rotations" (
    "id" TEXT COLLATE "C" NOT NULL,
    "dry_run" BOOLEAN NOT NULL,
    "state" TEXT COLLATE "C" NOT NULL CHECK ("state" IN ('running', 'paused', 'verifying', 'done', 'failed', 'rolled_back')),
    "reason" TEXT COLLATE "C" NOT NULL,
    "skip_unreadable" BOOLEAN NOT NULL,
    "rolling_back" BOOLEAN NOT NULL DEFAULT false,
    "from_version" INTEGER NOT NULL,
    "to_version" INTEGER NOT NULL,
    "progress" TEXT COLLATE "C" NOT NULL,
    "step" INTEGER NOT NULL DEFAULT 0,
    "worker_id" TEXT COLLATE "C",
    "started_by" TEXT COLLATE "C" NOT NULL,
    "created_at" TIMESTAMP(3) NOT NULL,
    "finished_at" TIMESTAMP(3),

    CONSTRAINT "rotations_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "audit_events" (
    "seq" BIGINT NOT NULL,
    "at" TIMESTAMP(3) NOT NULL,
    "actor" TEXT COLLATE "C" NOT NULL,
    "actor_name" TEXT COLLATE "C",
    "action" TEXT COLLATE "C" NOT NULL,
    "target" TEXT COLLATE "C",
    "target_name" TEXT COLLATE "C",
    "client" TEXT COLLATE "C",
    "outcome" TEXT COLLATE "C" NOT NULL,
    "ip" TEXT COLLATE "C",
    "details" TEXT COLLATE "C" NOT NULL,
    "hmac" TEXT COLLATE "C" NOT NULL,

    CONSTRAINT "audit_events_pkey" PRIMARY KEY ("seq")
);

-- CreateTable
CREATE TABLE "audit_archives" (
    "id" TEXT COLLATE "C" NOT NULL,
    "first_seq" BIGINT NOT NULL,
    "last_seq" BIGINT NOT NULL,
    "key_version" INTEGER NOT NULL,
    "events" TEXT COLLATE "C" NOT NULL,

    CONSTRAINT "audit_archives_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE UNIQUE INDEX "clients_name_key" ON "clients"("name");

-- CreateIndex
CREATE INDEX "secrets_client_id_deleted_at_name_idx" ON "secrets"("client_id", "deleted_at", "name");

-- CreateIndex
CREATE INDEX "secrets_deleted_at_idx" ON "secrets"("deleted_at");

-- CreateIndex
CREATE UNIQUE INDEX "secrets_client_id_name_key" ON "secrets"("client_id", "name");

-- CreateIndex
CREATE INDEX "client_secrets_key_version_idx" ON "client_secrets"("key_version");

-- CreateIndex
CREATE UNIQUE INDEX "client_secrets_client_id_name_version_key" ON "client_secrets"("client_id", "name", "version");

-- CreateIndex
CREATE UNIQUE INDEX "keys_hash_key" ON "keys"("hash");

-- CreateIndex
CREATE INDEX "keys_tier_id_idx" ON "keys"("tier", "id");

-- CreateIndex
CREATE INDEX "keys_client_id_id_idx" ON "keys"("client_id", "id");

-- CreateIndex
CREATE INDEX "keys_issued_by_idx" ON "keys"("issued_by");

-- CreateIndex
CREATE INDEX "keys_revoked_at_id_idx" ON "keys"("revoked_at", "id");

-- CreateIndex
CREATE INDEX "keys_revoked_at_expires_at_id_idx" ON "keys"("revoked_at", "expires_at", "id");

-- CreateIndex
CREATE INDEX "keys_revoked_at_last_used_at_created_at_idx" ON "keys"("revoked_at", "last_used_at", "created_at");

-- CreateIndex
CREATE INDEX "keys_debug_until_idx" ON "keys"("debug_until");

-- CreateIndex
CREATE INDEX "key_usage_key_id_day_idx" ON "key_usage"("key_id", "day");

-- CreateIndex
CREATE INDEX "key_usage_day_idx" ON "key_usage"("day");

-- CreateIndex
CREATE INDEX "key_debug_records_key_id_id_idx" ON "key_debug_records"("key_id", "id");

-- CreateIndex
CREATE UNIQUE INDEX "users_email_key" ON "users"("email");

-- CreateIndex
CREATE UNIQUE INDEX "users_invite_hash_key" ON "users"("invite_hash");

-- CreateIndex
CREATE UNIQUE INDEX "second_factors_user_id_key" ON "second_factors"("user_id");

-- CreateIndex
CREATE INDEX "sessions_user_id_idx" ON "sessions"("user_id");

-- CreateIndex
CREATE INDEX "throttles_resets_at_idx" ON "throttles"("resets_at");

-- CreateIndex
CREATE INDEX "rotations_state_idx" ON "rotations"("state");

-- CreateIndex
CREATE INDEX "audit_events_at_idx" ON "audit_events"("at");

-- CreateIndex
CREATE INDEX "audit_events_actor_seq_idx" ON "audit_events"("actor", "seq");

-- CreateIndex
CREATE INDEX "audit_events_action_seq_idx" ON "audit_events"("action", "seq");

-- CreateIndex
CREATE INDEX "audit_events_target_seq_idx" ON "audit_events"("target", "seq");

-- CreateIndex
CREATE INDEX "audit_events_client_seq_idx" ON "audit_events"("client", "seq");

-- CreateIndex
CREATE INDEX "audit_events_outcome_seq_idx" ON "audit_events"("outcome", "seq");

-- CreateIndex
CREATE UNIQUE INDEX "audit_archives_first_seq_key" ON "audit_archives"("first_seq");

-- AddForeignKey
ALTER TABLE "secrets" ADD CONSTRAINT "secrets_client_id_fkey" FOREIGN KEY ("client_id") REFERENCES "clients"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "client_secrets" ADD CONSTRAINT "client_secrets_client_id_fkey" FOREIGN KEY ("client_id") REFERENCES "clients"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "keys" ADD CONSTRAINT "keys_client_id_fkey" FOREIGN KEY ("client_id") REFERENCES "clients"("id") ON DELETE SET NULL ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "key_usage" ADD CONSTRAINT "key_usage_key_id_fkey" FOREIGN KEY ("key_id") REFERENCES "keys"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "key_debug_records" ADD CONSTRAINT "key_debug_records_key_id_fkey" FOREIGN KEY ("key_id") REFERENCES "keys"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "second_factors" ADD CONSTRAINT "second_factors_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "sessions" ADD CONSTRAINT "sessions_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE CASCADE ON UPDATE CASCADE;
