-- CreateTable
CREATE TABLE "state" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "keyring_revision" INTEGER NOT NULL,
    "audit_seq" BIGINT NOT NULL,
    "audit_head" TEXT NOT NULL,
    "audit_seal" TEXT NOT NULL,
    "audit_at" DATETIME NOT NULL,
    "reviewed_seq" BIGINT NOT NULL DEFAULT 0,
    "last_backup_at" DATETIME,
    "master_key_backed_up_at" DATETIME
);

-- CreateTable
CREATE TABLE "keyring" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "value" TEXT NOT NULL
);

-- CreateTable
CREATE TABLE "clients" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "name" TEXT NOT NULL,
    "revision" INTEGER NOT NULL DEFAULT 1,
    "created_at" DATETIME NOT NULL,
    "updated_at" DATETIME NOT NULL
);

-- CreateTable
CREATE TABLE "secrets" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "client_id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "version" INTEGER NOT NULL,
    "note" TEXT NOT NULL,
    "updated_at" DATETIME NOT NULL,
    "deleted_at" DATETIME,
    CONSTRAINT "secrets_client_id_fkey" FOREIGN KEY ("client_id") REFERENCES "clients" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "client_secrets" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "client_id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "version" INTEGER NOT NULL,
    "key_version" INTEGER NOT NULL,
    "created_at" DATETIME NOT NULL,
    "created_by" TEXT NOT NULL,
    "value" TEXT NOT NULL,
    CONSTRAINT "client_secrets_client_id_fkey" FOREIGN KEY ("client_id") REFERENCES "clients" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "keys" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "hash" TEXT NOT NULL,
    "tier" TEXT NOT NULL CHECK ("tier" IN ('admin', 'client')),
    "label" TEXT NOT NULL,
    "label_folded" TEXT NOT NULL,
    "client_id" TEXT,
    "allowed_models" TEXT NOT NULL DEFAULT '["*"]',
    "rate_limit_override" INTEGER,
    "debug_enabled" BOOLEAN NOT NULL DEFAULT false,
    "debug_until" DATETIME,
    "issued_by" TEXT,
    "created_at" DATETIME NOT NULL,
    "expires_at" DATETIME,
    "last_used_at" DATETIME,
    "revoked_at" DATETIME,
    CONSTRAINT "keys_client_id_fkey" FOREIGN KEY ("client_id") REFERENCES "clients" ("id") ON DELETE SET NULL ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "key_usage" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "key_id" TEXT NOT NULL,
    "day" TEXT NOT NULL,
    "accepted" INTEGER NOT NULL,
    "refused" INTEGER NOT NULL,
    CONSTRAINT "key_usage_key_id_fkey" FOREIGN KEY ("key_id") REFERENCES "keys" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "key_debug_records" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "key_id" TEXT NOT NULL,
    "at" DATETIME NOT NULL,
    "route" TEXT NOT NULL,
    "model" TEXT,
    "status" INTEGER NOT NULL,
    "reason" TEXT,
    "duration_ms" REAL NOT NULL,
    "ip" TEXT,
    "user_agent" TEXT,
    CONSTRAINT "key_debug_records_key_id_fkey" FOREIGN KEY ("key_id") REFERENCES "keys" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "users" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "email" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "role" TEXT NOT NULL CHECK ("role" IN ('admin', 'auditor')),
    "password_hash" TEXT,
    "oidc_subject" TEXT,
    "invite_hash" TEXT,
    "invite_expires_at" DATETIME,
    "created_at" DATETIME NOT NULL,
    "disabled_at" DATETIME,
    "last_sign_in_at" DATETIME,
    "last_sign_in_ip" TEXT
);

-- CreateTable
CREATE TABLE "second_factors" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "user_id" TEXT NOT NULL,
    "confirmed_at" DATETIME,
    "last_step" INTEGER NOT NULL DEFAULT 0,
    "recovery_codes" TEXT NOT NULL,
    "key_version" INTEGER NOT NULL,
    "seed" TEXT NOT NULL,
    CONSTRAINT "second_factors_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "sessions" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "user_id" TEXT NOT NULL,
    "created_at" DATETIME NOT NULL,
    "authenticated_at" DATETIME NOT NULL,
    "last_seen_at" DATETIME NOT NULL,
    "ip" TEXT,
    "user_agent" TEXT,
    CONSTRAINT "sessions_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "throttles" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "attempts" INTEGER NOT NULL,
    "resets_at" DATETIME NOT NULL
);

-- CreateTable
CREATE TABLE "processes" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "kind" TEXT NOT NULL CHECK ("kind" IN ('server', 'offline')),
    "machine" TEXT NOT NULL,
    "pid" INTEGER NOT NULL,
    "seen_at" BIGINT NOT NULL
);

-- CreateTable
CREATE TABLE "rotations" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "dry_run" BOOLEAN NOT NULL,
    "state" TEXT NOT NULL CHECK ("state" IN ('running', 'paused', 'verifying', 'done', 'failed', 'rolled_back')),
    "reason" TEXT NOT NULL,
    "skip_unreadable" BOOLEAN NOT NULL,
    "rolling_back" BOOLEAN NOT NULL DEFAULT false,
    "from_version" INTEGER NOT NULL,
    "to_version" INTEGER NOT NULL,
    "progress" TEXT NOT NULL,
    "step" INTEGER NOT NULL DEFAULT 0,
    "worker_id" TEXT,
    "started_by" TEXT NOT NULL,
    "created_at" DATETIME NOT NULL,
    "finished_at" DATETIME
);

-- CreateTable
CREATE TABLE "audit_events" (
    "seq" INTEGER NOT NULL PRIMARY KEY,
    "at" DATETIME NOT NULL,
    "actor" TEXT NOT NULL,
    "actor_name" TEXT,
    "action" TEXT NOT NULL,
    "target" TEXT,
    "target_name" TEXT,
    "client" TEXT,
    "outcome" TEXT NOT NULL,
    "ip" TEXT,
    "details" TEXT NOT NULL,
    "hmac" TEXT NOT NULL
);

-- CreateTable
CREATE TABLE "audit_archives" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "first_seq" BIGINT NOT NULL,
    "last_seq" BIGINT NOT NULL,
    "key_version" INTEGER NOT NULL,
    "events" TEXT NOT NULL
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
