-- AlterTable
ALTER TABLE "secrets" ADD COLUMN     "revision" INTEGER;

-- AlterTable
ALTER TABLE "client_secrets" ADD COLUMN     "template" BOOLEAN;

-- CreateTable
CREATE TABLE "includes" (
    "id" TEXT COLLATE "C" NOT NULL,
    "client_id" TEXT COLLATE "C" NOT NULL,
    "included_id" TEXT COLLATE "C" NOT NULL,
    "place" INTEGER NOT NULL,
    "signature" TEXT COLLATE "C",

    CONSTRAINT "includes_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "changes" (
    "id" TEXT COLLATE "C" NOT NULL,
    "client_id" TEXT COLLATE "C" NOT NULL,
    "revision" INTEGER NOT NULL,
    "created_at" TIMESTAMP(3) NOT NULL,
    "created_by" TEXT COLLATE "C" NOT NULL,
    "kind" TEXT COLLATE "C" NOT NULL,
    "note" TEXT COLLATE "C" NOT NULL,
    "names" TEXT COLLATE "C" NOT NULL,

    CONSTRAINT "changes_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE INDEX "includes_included_id_idx" ON "includes"("included_id");

-- CreateIndex
CREATE UNIQUE INDEX "includes_client_id_included_id_key" ON "includes"("client_id", "included_id");

-- CreateIndex
CREATE UNIQUE INDEX "changes_client_id_revision_key" ON "changes"("client_id", "revision");

-- CreateIndex
CREATE INDEX "client_secrets_template_client_id_idx" ON "client_secrets"("template", "client_id");

-- AddForeignKey
ALTER TABLE "includes" ADD CONSTRAINT "includes_client_id_fkey" FOREIGN KEY ("client_id") REFERENCES "clients"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "includes" ADD CONSTRAINT "includes_included_id_fkey" FOREIGN KEY ("included_id") REFERENCES "clients"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "changes" ADD CONSTRAINT "changes_client_id_fkey" FOREIGN KEY ("client_id") REFERENCES "clients"("id") ON DELETE CASCADE ON UPDATE CASCADE;
