-- AlterTable
ALTER TABLE "keys" ADD COLUMN "budget_id" TEXT;

-- CreateTable
CREATE TABLE "token_holds" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "budget_id" TEXT NOT NULL,
    "process_id" TEXT NOT NULL,
    "day" TEXT NOT NULL,
    "tokens" BIGINT NOT NULL
);

-- CreateIndex
CREATE INDEX "token_holds_budget_id_day_idx" ON "token_holds"("budget_id", "day");

-- CreateIndex
CREATE INDEX "keys_budget_id_idx" ON "keys"("budget_id");
