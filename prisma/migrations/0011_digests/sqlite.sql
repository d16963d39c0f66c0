-- AlterTable
ALTER TABLE "state" ADD COLUMN "holdings_seq" BIGINT;

-- AlterTable
ALTER TABLE "secrets" ADD COLUMN "digest" TEXT;
ALTER TABLE "secrets" ADD COLUMN "not_sensitive" BOOLEAN;

-- AlterTable
ALTER TABLE "client_secrets" ADD COLUMN "digest" TEXT;
ALTER TABLE "client_secrets" ADD COLUMN "sketch" TEXT;

-- AlterTable
ALTER TABLE "keys" ADD COLUMN "made_by" TEXT;

-- CreateTable
CREATE TABLE "fillings" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "client_id" TEXT NOT NULL,
    "home_id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "version" INTEGER NOT NULL,
    "in_force" BOOLEAN,
    "digest" TEXT NOT NULL,
    "sketch" TEXT,
    "written" TEXT NOT NULL,
    "parts" TEXT NOT NULL,
    "places" TEXT NOT NULL
);

-- CreateTable
CREATE TABLE "holdings" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "actor" TEXT NOT NULL,
    "digest" TEXT NOT NULL,
    "client" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "version" INTEGER NOT NULL,
    "at" DATETIME NOT NULL,
    "wrote" BOOLEAN
);

-- CreateTable
CREATE TABLE "revocations" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "digest" TEXT NOT NULL,
    "created_at" DATETIME NOT NULL,
    "created_by" TEXT NOT NULL
);

-- CreateTable
CREATE TABLE "instances" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "client_id" TEXT NOT NULL,
    "actor" TEXT NOT NULL,
    "host" TEXT NOT NULL,
    "program" TEXT NOT NULL,
    "revision" INTEGER,
    "tag" TEXT,
    "failed_tag" TEXT,
    "watches" BOOLEAN NOT NULL,
    "started_at" DATETIME NOT NULL,
    "seen_at" DATETIME NOT NULL,
    "turn_until" DATETIME,
    "turn_tag" TEXT,
    CONSTRAINT "instances_client_id_fkey" FOREIGN KEY ("client_id") REFERENCES "clients" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "snapshots" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "client_id" TEXT NOT NULL,
    "names" TEXT NOT NULL,
    "digests" TEXT NOT NULL,
    CONSTRAINT "snapshots_client_id_fkey" FOREIGN KEY ("client_id") REFERENCES "clients" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateIndex
CREATE INDEX "fillings_client_id_in_force_name_idx" ON "fillings"("client_id", "in_force", "name");

-- CreateIndex
CREATE INDEX "fillings_written_idx" ON "fillings"("written");

-- CreateIndex
CREATE INDEX "fillings_sketch_client_id_idx" ON "fillings"("sketch", "client_id");

-- CreateIndex
CREATE INDEX "fillings_digest_idx" ON "fillings"("digest");

-- CreateIndex
CREATE INDEX "holdings_actor_digest_client_name_version_at_idx" ON "holdings"("actor", "digest", "client", "name", "version", "at");

-- CreateIndex
CREATE INDEX "holdings_digest_idx" ON "holdings"("digest");

-- CreateIndex
CREATE INDEX "revocations_digest_idx" ON "revocations"("digest");

-- CreateIndex
CREATE INDEX "instances_client_id_id_idx" ON "instances"("client_id", "id");

-- CreateIndex
CREATE INDEX "snapshots_client_id_idx" ON "snapshots"("client_id");

-- CreateIndex
CREATE INDEX "secrets_digest_deleted_at_client_id_name_idx" ON "secrets"("digest", "deleted_at", "client_id", "name");

-- CreateIndex
CREATE INDEX "secrets_not_sensitive_idx" ON "secrets"("not_sensitive");

-- CreateIndex
CREATE INDEX "client_secrets_sketch_name_client_id_idx" ON "client_secrets"("sketch", "name", "client_id");

-- CreateIndex
CREATE INDEX "keys_made_by_idx" ON "keys"("made_by");
