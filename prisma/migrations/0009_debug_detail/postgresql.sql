-- AlterTable
ALTER TABLE "key_debug_records" ADD COLUMN     "detail" TEXT COLLATE "C";
