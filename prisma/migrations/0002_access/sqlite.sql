-- AlterTable
ALTER TABLE "clients" ADD COLUMN "environment" TEXT;
ALTER TABLE "clients" ADD COLUMN "first_seq" BIGINT;
ALTER TABLE "clients" ADD COLUMN "project" TEXT;
ALTER TABLE "clients" ADD COLUMN "signature" TEXT;

-- AlterTable
ALTER TABLE "keys" ADD COLUMN "monitor" BOOLEAN;
ALTER TABLE "keys" ADD COLUMN "signature" TEXT;

-- AlterTable
ALTER TABLE "users" ADD COLUMN "second_factor_id" TEXT;
ALTER TABLE "users" ADD COLUMN "signature" TEXT;

-- AlterTable
ALTER TABLE "second_factors" ADD COLUMN "signature" TEXT;

-- AlterTable
ALTER TABLE "sessions" ADD COLUMN "signature" TEXT;

-- CreateTable
CREATE TABLE "groups" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "name" TEXT NOT NULL,
    "created_at" DATETIME NOT NULL,
    "signature" TEXT
);

-- CreateTable
CREATE TABLE "memberships" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "group_id" TEXT NOT NULL,
    "user_id" TEXT NOT NULL,
    "signature" TEXT,
    CONSTRAINT "memberships_group_id_fkey" FOREIGN KEY ("group_id") REFERENCES "groups" ("id") ON DELETE CASCADE ON UPDATE CASCADE,
    CONSTRAINT "memberships_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "grants" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "user_id" TEXT,
    "group_id" TEXT,
    "key_id" TEXT,
    "level" TEXT NOT NULL CHECK ("level" IN ('list', 'read', 'write', 'manage')),
    "client_id" TEXT,
    "project" TEXT,
    "environment" TEXT,
    "expires_at" DATETIME,
    "created_at" DATETIME NOT NULL,
    "granted_by" TEXT NOT NULL,
    "signature" TEXT,
    CONSTRAINT "grants_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users" ("id") ON DELETE CASCADE ON UPDATE CASCADE,
    CONSTRAINT "grants_group_id_fkey" FOREIGN KEY ("group_id") REFERENCES "groups" ("id") ON DELETE CASCADE ON UPDATE CASCADE,
    CONSTRAINT "grants_key_id_fkey" FOREIGN KEY ("key_id") REFERENCES "keys" ("id") ON DELETE CASCADE ON UPDATE CASCADE,
    CONSTRAINT "grants_client_id_fkey" FOREIGN KEY ("client_id") REFERENCES "clients" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateIndex
CREATE UNIQUE INDEX "groups_name_key" ON "groups"("name");

-- CreateIndex
CREATE INDEX "memberships_user_id_idx" ON "memberships"("user_id");

-- CreateIndex
CREATE UNIQUE INDEX "memberships_group_id_user_id_key" ON "memberships"("group_id", "user_id");

-- CreateIndex
CREATE INDEX "grants_user_id_idx" ON "grants"("user_id");

-- CreateIndex
CREATE INDEX "grants_group_id_idx" ON "grants"("group_id");

-- CreateIndex
CREATE INDEX "grants_key_id_idx" ON "grants"("key_id");

-- CreateIndex
CREATE INDEX "grants_client_id_idx" ON "grants"("client_id");

-- CreateIndex
CREATE INDEX "clients_project_name_idx" ON "clients"("project", "name");

-- CreateIndex
CREATE INDEX "clients_environment_name_idx" ON "clients"("environment", "name");

-- ChangeCheck
ALTER TABLE "users" ADD COLUMN "role_before" TEXT;
UPDATE "users" SET "role_before" = "role";
ALTER TABLE "users" DROP COLUMN "role";
ALTER TABLE "users" ADD COLUMN "role" TEXT NOT NULL DEFAULT 'member' CHECK ("role" IN ('admin', 'auditor', 'member'));
UPDATE "users" SET "role" = "role_before";
ALTER TABLE "users" DROP COLUMN "role_before";
