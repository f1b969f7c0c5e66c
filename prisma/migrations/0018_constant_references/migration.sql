ALTER TABLE "imports" ADD COLUMN "constant_keys" TEXT[] DEFAULT ARRAY[]::TEXT[];
