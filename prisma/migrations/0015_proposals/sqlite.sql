-- AlterTable
ALTER TABLE "clients" ADD COLUMN "protected" BOOLEAN;

-- AlterTable
ALTER TABLE "short_keys" ADD COLUMN "protected_until" DATETIME;

-- AlterTable
ALTER TABLE "device_logins" ADD COLUMN "protected" BOOLEAN;

-- CreateTable
CREATE TABLE "proposals" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "client_id" TEXT NOT NULL,
    "state" TEXT NOT NULL CHECK ("state" IN ('open', 'applied', 'rejected', 'withdrawn', 'expired')),
    "actor" TEXT NOT NULL,
    "created_by" TEXT NOT NULL,
    "requested" BOOLEAN,
    "bytes" INTEGER NOT NULL,
    "created_at" DATETIME NOT NULL,
    "key_version" INTEGER NOT NULL,
    "plan" TEXT NOT NULL,
    CONSTRAINT "proposals_client_id_fkey" FOREIGN KEY ("client_id") REFERENCES "clients" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "proposed_values" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "proposal_id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "key_version" INTEGER NOT NULL,
    "content" TEXT NOT NULL,
    CONSTRAINT "proposed_values_proposal_id_fkey" FOREIGN KEY ("proposal_id") REFERENCES "proposals" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "requests" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "client_id" TEXT NOT NULL,
    "hash" TEXT NOT NULL,
    "actor" TEXT NOT NULL,
    "created_at" DATETIME NOT NULL,
    "expires_at" DATETIME NOT NULL,
    "key_version" INTEGER NOT NULL,
    "terms" TEXT NOT NULL,
    CONSTRAINT "requests_client_id_fkey" FOREIGN KEY ("client_id") REFERENCES "clients" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "overrides" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "client" TEXT NOT NULL,
    "did" TEXT NOT NULL,
    "reason" TEXT,
    "actor" TEXT NOT NULL,
    "created_by" TEXT NOT NULL,
    "created_at" DATETIME NOT NULL
);

-- CreateIndex
CREATE INDEX "proposals_state_id_idx" ON "proposals"("state", "id");

-- CreateIndex
CREATE INDEX "proposals_client_id_id_idx" ON "proposals"("client_id", "id");

-- CreateIndex
CREATE INDEX "proposals_actor_state_idx" ON "proposals"("actor", "state");

-- CreateIndex
CREATE UNIQUE INDEX "proposed_values_proposal_id_name_key" ON "proposed_values"("proposal_id", "name");

-- CreateIndex
CREATE UNIQUE INDEX "requests_hash_key" ON "requests"("hash");

-- CreateIndex
CREATE INDEX "requests_client_id_idx" ON "requests"("client_id");

-- CreateIndex
CREATE INDEX "clients_protected_idx" ON "clients"("protected");
