-- AlterTable
ALTER TABLE "secrets" ADD COLUMN "revision" INTEGER;

-- AlterTable
ALTER TABLE "client_secrets" ADD COLUMN "template" BOOLEAN;

-- CreateTable
CREATE TABLE "includes" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "client_id" TEXT NOT NULL,
    "included_id" TEXT NOT NULL,
    "place" INTEGER NOT NULL,
    "signature" TEXT,
    CONSTRAINT "includes_client_id_fkey" FOREIGN KEY ("client_id") REFERENCES "clients" ("id") ON DELETE CASCADE ON UPDATE CASCADE,
    CONSTRAINT "includes_included_id_fkey" FOREIGN KEY ("included_id") REFERENCES "clients" ("id") ON DELETE RESTRICT ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "changes" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "client_id" TEXT NOT NULL,
    "revision" INTEGER NOT NULL,
    "created_at" DATETIME NOT NULL,
    "created_by" TEXT NOT NULL,
    "kind" TEXT NOT NULL,
    "note" TEXT NOT NULL,
    "names" TEXT NOT NULL,
    CONSTRAINT "changes_client_id_fkey" FOREIGN KEY ("client_id") REFERENCES "clients" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateIndex
CREATE INDEX "includes_included_id_idx" ON "includes"("included_id");

-- CreateIndex
CREATE UNIQUE INDEX "includes_client_id_included_id_key" ON "includes"("client_id", "included_id");

-- CreateIndex
CREATE UNIQUE INDEX "changes_client_id_revision_key" ON "changes"("client_id", "revision");

-- CreateIndex
CREATE INDEX "client_secrets_template_client_id_idx" ON "client_secrets"("template", "client_id");
