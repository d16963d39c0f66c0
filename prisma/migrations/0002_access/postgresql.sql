-- AlterTable
ALTER TABLE "clients" ADD COLUMN     "environment" TEXT COLLATE "C",
ADD COLUMN     "first_seq" BIGINT,
ADD COLUMN     "project" TEXT COLLATE "C",
ADD COLUMN     "signature" TEXT COLLATE "C";

-- AlterTable
ALTER TABLE "keys" ADD COLUMN     "monitor" BOOLEAN,
ADD COLUMN     "signature" TEXT COLLATE "C";

-- AlterTable
ALTER TABLE "users" ADD COLUMN     "second_factor_id" TEXT COLLATE "C",
ADD COLUMN     "signature" TEXT COLLATE "C";

-- AlterTable
ALTER TABLE "second_factors" ADD COLUMN     "signature" TEXT COLLATE "C";

-- AlterTable
ALTER TABLE "sessions" ADD COLUMN     "signature" TEXT COLLATE "C";

-- CreateTable
CREATE TABLE "groups" (
    "id" TEXT COLLATE "C" NOT NULL,
    "name" TEXT COLLATE "C" NOT NULL,
    "created_at" TIMESTAMP(3) NOT NULL,
    "signature" TEXT COLLATE "C",

    CONSTRAINT "groups_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "memberships" (
    "id" TEXT COLLATE "C" NOT NULL,
    "group_id" TEXT COLLATE "C" NOT NULL,
    "user_id" TEXT COLLATE "C" NOT NULL,
    "signature" TEXT COLLATE "C",

    CONSTRAINT "memberships_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "grants" (
    "id" TEXT COLLATE "C" NOT NULL,
    "user_id" TEXT COLLATE "C",
    "group_id" TEXT COLLATE "C",
    "key_id" TEXT COLLATE "C",
    "level" TEXT COLLATE "C" NOT NULL CHECK ("level" IN ('list', 'read', 'write', 'manage')),
    "client_id" TEXT COLLATE "C",
    "project" TEXT COLLATE "C",
    "environment" TEXT COLLATE "C",
    "expires_at" TIMESTAMP(3),
    "created_at" TIMESTAMP(3) NOT NULL,
    "granted_by" TEXT COLLATE "C" NOT NULL,
    "signature" TEXT COLLATE "C",

    CONSTRAINT "grants_pkey" PRIMARY KEY ("id")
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

-- AddForeignKey
ALTER TABLE "memberships" ADD CONSTRAINT "memberships_group_id_fkey" FOREIGN KEY ("group_id") REFERENCES "groups"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "memberships" ADD CONSTRAINT "memberships_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "grants" ADD CONSTRAINT "grants_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "grants" ADD CONSTRAINT "grants_group_id_fkey" FOREIGN KEY ("group_id") REFERENCES "groups"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "grants" ADD CONSTRAINT "grants_key_id_fkey" FOREIGN KEY ("key_id") REFERENCES "keys"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "grants" ADD CONSTRAINT "grants_client_id_fkey" FOREIGN KEY ("client_id") REFERENCES "clients"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- ChangeCheck
ALTER TABLE "users" ADD COLUMN "role_before" TEXT COLLATE "C";
UPDATE "users" SET "role_before" = "role";
ALTER TABLE "users" DROP COLUMN "role";
ALTER TABLE "users" ADD COLUMN "role" TEXT COLLATE "C" NOT NULL DEFAULT 'member' CHECK ("role" IN ('admin', 'auditor', 'member'));
UPDATE "users" SET "role" = "role_before";
ALTER TABLE "users" DROP COLUMN "role_before";
