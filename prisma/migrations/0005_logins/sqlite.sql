-- AlterTable
ALTER TABLE "grants" ADD COLUMN "trust_id" TEXT;
ALTER TABLE "grants" ADD COLUMN "trust_name" TEXT;

-- CreateTable
CREATE TABLE "trusts" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "name" TEXT NOT NULL,
    "ttl_seconds" INTEGER NOT NULL,
    "created_at" DATETIME NOT NULL,
    "key_version" INTEGER NOT NULL,
    "rule" TEXT NOT NULL,
    "signature" TEXT
);

-- CreateTable
CREATE TABLE "short_keys" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "hash" TEXT NOT NULL,
    "user_id" TEXT,
    "trust_id" TEXT,
    "key_id" TEXT,
    "parent_id" TEXT,
    "label" TEXT NOT NULL,
    "created_at" DATETIME NOT NULL,
    "expires_at" DATETIME NOT NULL,
    "last_used_at" DATETIME,
    "ip" TEXT,
    "signature" TEXT,
    CONSTRAINT "short_keys_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users" ("id") ON DELETE CASCADE ON UPDATE CASCADE,
    CONSTRAINT "short_keys_trust_id_fkey" FOREIGN KEY ("trust_id") REFERENCES "trusts" ("id") ON DELETE CASCADE ON UPDATE CASCADE,
    CONSTRAINT "short_keys_key_id_fkey" FOREIGN KEY ("key_id") REFERENCES "keys" ("id") ON DELETE CASCADE ON UPDATE CASCADE,
    CONSTRAINT "short_keys_parent_id_fkey" FOREIGN KEY ("parent_id") REFERENCES "short_keys" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "device_logins" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "code_hash" TEXT NOT NULL,
    "machine" TEXT NOT NULL,
    "ip" TEXT,
    "created_at" DATETIME NOT NULL,
    "expires_at" DATETIME NOT NULL,
    "user_id" TEXT,
    "approved" BOOLEAN,
    "signature" TEXT
);

-- CreateIndex
CREATE UNIQUE INDEX "trusts_name_key" ON "trusts"("name");

-- CreateIndex
CREATE UNIQUE INDEX "short_keys_hash_key" ON "short_keys"("hash");

-- CreateIndex
CREATE INDEX "short_keys_user_id_idx" ON "short_keys"("user_id");

-- CreateIndex
CREATE INDEX "short_keys_trust_id_idx" ON "short_keys"("trust_id");

-- CreateIndex
CREATE INDEX "short_keys_key_id_idx" ON "short_keys"("key_id");

-- CreateIndex
CREATE INDEX "short_keys_parent_id_idx" ON "short_keys"("parent_id");

-- CreateIndex
CREATE INDEX "short_keys_expires_at_idx" ON "short_keys"("expires_at");

-- CreateIndex
CREATE UNIQUE INDEX "device_logins_code_hash_key" ON "device_logins"("code_hash");

-- CreateIndex
CREATE INDEX "grants_trust_id_idx" ON "grants"("trust_id");
