-- AlterTable
ALTER TABLE "short_keys" ADD COLUMN     "loan" TEXT COLLATE "C";

-- CreateTable
CREATE TABLE "personal_values" (
    "id" TEXT COLLATE "C" NOT NULL,
    "user_id" TEXT COLLATE "C" NOT NULL,
    "client_id" TEXT COLLATE "C" NOT NULL,
    "name" TEXT COLLATE "C" NOT NULL,
    "updated_at" TIMESTAMP(3) NOT NULL,
    "key_version" INTEGER NOT NULL,
    "content" TEXT COLLATE "C" NOT NULL,

    CONSTRAINT "personal_values_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE INDEX "personal_values_client_id_name_idx" ON "personal_values"("client_id", "name");

-- CreateIndex
CREATE UNIQUE INDEX "personal_values_user_id_client_id_name_key" ON "personal_values"("user_id", "client_id", "name");

-- AddForeignKey
ALTER TABLE "personal_values" ADD CONSTRAINT "personal_values_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "personal_values" ADD CONSTRAINT "personal_values_client_id_fkey" FOREIGN KEY ("client_id") REFERENCES "clients"("id") ON DELETE CASCADE ON UPDATE CASCADE;
