-- CreateTable
CREATE TABLE `syncs` (
    `id` VARCHAR(191) NOT NULL,
    `client_id` VARCHAR(191) NOT NULL,
    `name` VARCHAR(191) NOT NULL,
    `destination` VARCHAR(191) NOT NULL,
    `created_at` DATETIME(3) NOT NULL,
    `started_at` DATETIME(3) NULL,
    `tag` VARCHAR(191) NULL,
    `pushed_at` DATETIME(3) NULL,
    `checked_at` DATETIME(3) NULL,
    `due_at` DATETIME(3) NULL,
    `rest_until` DATETIME(3) NULL,
    `failures` INTEGER NOT NULL DEFAULT 0,
    `problem` LONGTEXT NULL,
    `left_out` LONGTEXT NOT NULL,
    `deployment` VARCHAR(191) NULL,
    `deployed_up_to` BIGINT NULL,
    `key_version` INTEGER NOT NULL,
    `settings` LONGTEXT NOT NULL,

    UNIQUE INDEX `syncs_client_id_name_key`(`client_id`, `name`),
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateTable
CREATE TABLE `sync_copies` (
    `id` VARCHAR(191) NOT NULL,
    `sync_id` VARCHAR(191) NOT NULL,
    `name` VARCHAR(191) NOT NULL,
    `digest` VARCHAR(64) NULL,
    `stamp` VARCHAR(64) NULL,
    `doubt_until` DATETIME(3) NULL,

    INDEX `sync_copies_sync_id_idx`(`sync_id`),
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateTable
CREATE TABLE `sync_values` (
    `id` VARCHAR(191) NOT NULL,
    `sync_id` VARCHAR(191) NOT NULL,
    `copy` VARCHAR(191) NOT NULL,
    `name` VARCHAR(191) NOT NULL,
    `digest` VARCHAR(64) NOT NULL,
    `state` VARCHAR(191) NOT NULL CHECK (`state` IN ('sending', 'stored', 'live', 'replaced', 'foreign')),
    `at` DATETIME(3) NOT NULL,

    INDEX `sync_values_sync_id_copy_idx`(`sync_id`, `copy`),
    INDEX `sync_values_name_sync_id_idx`(`name`, `sync_id`),
    INDEX `sync_values_digest_idx`(`digest`),
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- AddForeignKey
ALTER TABLE `syncs` ADD CONSTRAINT `syncs_client_id_fkey` FOREIGN KEY (`client_id`) REFERENCES `clients`(`id`) ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE `sync_copies` ADD CONSTRAINT `sync_copies_sync_id_fkey` FOREIGN KEY (`sync_id`) REFERENCES `syncs`(`id`) ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE `sync_values` ADD CONSTRAINT `sync_values_sync_id_fkey` FOREIGN KEY (`sync_id`) REFERENCES `syncs`(`id`) ON DELETE CASCADE ON UPDATE CASCADE;
