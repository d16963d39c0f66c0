-- AlterTable
ALTER TABLE "state" ADD COLUMN "audit_waiting" INTEGER;
ALTER TABLE "state" ADD COLUMN "holders_seq" BIGINT;

-- CreateTable
CREATE TABLE "audit_inbox" (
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
CREATE TABLE "audit_repeats" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "first_read" BIGINT NOT NULL,
    "repeats" BIGINT NOT NULL,
    "first_newer" BIGINT,
    "newer_up_to" BIGINT
);

-- CreateTable
CREATE TABLE "last_fetches" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "client_id" TEXT NOT NULL,
    "reads" TEXT NOT NULL,
    "proof" TEXT NOT NULL,
    "base" TEXT NOT NULL,
    CONSTRAINT "last_fetches_client_id_fkey" FOREIGN KEY ("client_id") REFERENCES "clients" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "holders" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "client" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "actor" TEXT NOT NULL,
    "actor_name" TEXT,
    "version" INTEGER NOT NULL,
    "at" DATETIME NOT NULL
);

-- CreateTable
CREATE TABLE "leaks" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "created_at" DATETIME NOT NULL
);

-- CreateIndex
CREATE INDEX "last_fetches_client_id_idx" ON "last_fetches"("client_id");

-- CreateIndex
CREATE INDEX "holders_actor_client_name_idx" ON "holders"("actor", "client", "name");
