-- AlterTable
ALTER TABLE `short_keys` ADD COLUMN `loan` LONGTEXT NULL;

-- CreateTable
CREATE TABLE `personal_values` (
    `id` VARCHAR(191) NOT NULL,
    `user_id` VARCHAR(191) NOT NULL,
    `client_id` VARCHAR(191) NOT NULL,
    `name` VARCHAR(191) NOT NULL,
    `updated_at` DATETIME(3) NOT NULL,
    `key_version` INTEGER NOT NULL,
    `content` LONGTEXT NOT NULL,

    INDEX `personal_values_client_id_name_idx`(`client_id`, `name`),
    UNIQUE INDEX `personal_values_user_id_client_id_name_key`(`user_id`, `client_id`, `name`),
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- AddForeignKey
ALTER TABLE `personal_values` ADD CONSTRAINT `personal_values_user_id_fkey` FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE `personal_values` ADD CONSTRAINT `personal_values_client_id_fkey` FOREIGN KEY (`client_id`) REFERENCES `clients`(`id`) ON DELETE CASCADE ON UPDATE CASCADE;
