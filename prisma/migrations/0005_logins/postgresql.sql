-- AlterTable
ALTER TABLE "grants" ADD COLUMN     "trust_id" TEXT COLLATE "C",
ADD COLUMN     "trust_name" TEXT COLLATE "C";

-- CreateTable
CREATE TABLE "trusts" (
    "id" TEXT COLLATE "C" NOT NULL,
    "name" TEXT COLLATE "C" NOT NULL,
    "ttl_seconds" INTEGER NOT NULL,
    "created_at" TIMESTAMP(3) NOT NULL,
    "key_version" INTEGER NOT NULL,
    "rule" TEXT COLLATE "C" NOT NULL,
    "signature" TEXT COLLATE "C",

    CONSTRAINT "trusts_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "short_keys" (
    "id" TEXT COLLATE "C" NOT NULL,
    "hash" TEXT COLLATE "C" NOT NULL,
    "user_id" TEXT COLLATE "C",
    "trust_id" TEXT COLLATE "C",
    "key_id" TEXT COLLATE "C",
    "parent_id" TEXT COLLATE "C",
    "label" TEXT COLLATE "C" NOT NULL,
    "created_at" TIMESTAMP(3) NOT NULL,
    "expires_at" TIMESTAMP(3) NOT NULL,
    "last_used_at" TIMESTAMP(3),
    "ip" TEXT COLLATE "C",
    "signature" TEXT COLLATE "C",

    CONSTRAINT "short_keys_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "device_logins" (
    "id" TEXT COLLATE "C" NOT NULL,
    "code_hash" TEXT COLLATE "C" NOT NULL,
    "machine" TEXT COLLATE "C" NOT NULL,
    "ip" TEXT COLLATE "C",
    "created_at" TIMESTAMP(3) NOT NULL,
    "expires_at" TIMESTAMP(3) NOT NULL,
    "user_id" TEXT COLLATE "C",
    "approved" BOOLEAN,
    "signature" TEXT COLLATE "C",

    CONSTRAINT "device_logins_pkey" PRIMARY KEY ("id")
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

-- AddForeignKey
ALTER TABLE "short_keys" ADD CONSTRAINT "short_keys_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "short_keys" ADD CONSTRAINT "short_keys_trust_id_fkey" FOREIGN KEY ("trust_id") REFERENCES "trusts"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "short_keys" ADD CONSTRAINT "short_keys_key_id_fkey" FOREIGN KEY ("key_id") REFERENCES "keys"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "short_keys" ADD CONSTRAINT "short_keys_parent_id_fkey" FOREIGN KEY ("parent_id") REFERENCES "short_keys"("id") ON DELETE CASCADE ON UPDATE CASCADE;
