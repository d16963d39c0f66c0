-- AlterTable
ALTER TABLE "keys" ADD COLUMN     "budget_id" TEXT COLLATE "C";

-- CreateTable
CREATE TABLE "token_holds" (
    "id" TEXT COLLATE "C" NOT NULL,
    "budget_id" TEXT COLLATE "C" NOT NULL,
    "process_id" TEXT COLLATE "C" NOT NULL,
    "day" TEXT COLLATE "C" NOT NULL,
    "tokens" BIGINT NOT NULL,

    CONSTRAINT "token_holds_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE INDEX "token_holds_budget_id_day_idx" ON "token_holds"("budget_id", "day");

-- CreateIndex
CREATE INDEX "keys_budget_id_idx" ON "keys"("budget_id");
