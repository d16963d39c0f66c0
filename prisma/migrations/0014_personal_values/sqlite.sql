-- AlterTable
ALTER TABLE "short_keys" ADD COLUMN "loan" TEXT;

-- CreateTable
CREATE TABLE "personal_values" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "user_id" TEXT NOT NULL,
    "client_id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "updated_at" DATETIME NOT NULL,
    "key_version" INTEGER NOT NULL,
    "content" TEXT NOT NULL,
    CONSTRAINT "personal_values_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users" ("id") ON DELETE CASCADE ON UPDATE CASCADE,
    CONSTRAINT "personal_values_client_id_fkey" FOREIGN KEY ("client_id") REFERENCES "clients" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateIndex
CREATE INDEX "personal_values_client_id_name_idx" ON "personal_values"("client_id", "name");

-- CreateIndex
CREATE UNIQUE INDEX "personal_values_user_id_client_id_name_key" ON "personal_values"("user_id", "client_id", "name");
