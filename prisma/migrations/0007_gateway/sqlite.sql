-- AlterTable
ALTER TABLE "keys" ADD COLUMN "monthly_tokens" BIGINT;
ALTER TABLE "keys" ADD COLUMN "upstreams" TEXT;

-- CreateTable
CREATE TABLE "token_usage" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "key_id" TEXT NOT NULL,
    "day" TEXT NOT NULL,
    "upstream" TEXT NOT NULL,
    "model" TEXT NOT NULL,
    "input_tokens" BIGINT NOT NULL,
    "output_tokens" BIGINT NOT NULL,
    CONSTRAINT "token_usage_key_id_fkey" FOREIGN KEY ("key_id") REFERENCES "keys" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "upstreams" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "name" TEXT NOT NULL,
    "client_id" TEXT NOT NULL,
    "created_at" DATETIME NOT NULL,
    "key_version" INTEGER NOT NULL,
    "settings" TEXT NOT NULL
);

-- CreateIndex
CREATE INDEX "token_usage_key_id_day_idx" ON "token_usage"("key_id", "day");

-- CreateIndex
CREATE INDEX "token_usage_day_idx" ON "token_usage"("day");

-- CreateIndex
CREATE UNIQUE INDEX "upstreams_name_key" ON "upstreams"("name");
