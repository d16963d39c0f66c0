-- AlterTable
ALTER TABLE `secrets` ADD COLUMN `revision` INTEGER NULL;

-- AlterTable
ALTER TABLE `client_secrets` ADD COLUMN `template` BOOLEAN NULL;

-- CreateTable
CREATE TABLE `includes` (
    `id` VARCHAR(191) NOT NULL,
    `client_id` VARCHAR(191) NOT NULL,
    `included_id` VARCHAR(191) NOT NULL,
    `place` INTEGER NOT NULL,
    `signature` VARCHAR(191) NULL,

    INDEX `includes_included_id_idx`(`included_id`),
    UNIQUE INDEX `includes_client_id_included_id_key`(`client_id`, `included_id`),
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateTable
CREATE TABLE `changes` (
    `id` VARCHAR(191) NOT NULL,
    `client_id` VARCHAR(191) NOT NULL,
    `revision` INTEGER NOT NULL,
    `created_at` DATETIME(3) NOT NULL,
    `created_by` LONGTEXT NOT NULL,
    `kind` VARCHAR(191) NOT NULL,
    `note` LONGTEXT NOT NULL,
    `names` LONGTEXT NOT NULL,

    UNIQUE INDEX `changes_client_id_revision_key`(`client_id`, `revision`),
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateIndex
CREATE INDEX `client_secrets_template_client_id_idx` ON `client_secrets`(`template`, `client_id`);

-- AddForeignKey
ALTER TABLE `includes` ADD CONSTRAINT `includes_client_id_fkey` FOREIGN KEY (`client_id`) REFERENCES `clients`(`id`) ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE `includes` ADD CONSTRAINT `includes_included_id_fkey` FOREIGN KEY (`included_id`) REFERENCES `clients`(`id`) ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE `changes` ADD CONSTRAINT `changes_client_id_fkey` FOREIGN KEY (`client_id`) REFERENCES `clients`(`id`) ON DELETE CASCADE ON UPDATE CASCADE;
