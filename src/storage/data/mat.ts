/** MATLAB's level 5 files, as versions 5 to 7 save them. The file is one message: a mapping of its variables. */

import { readWhole } from "../text/mod.ts";
import type { FileType } from "./file_type.ts";
import { mergedFields } from "./joined.ts";
import { readMat } from "./mat/read.ts";
import { writeMat } from "./mat/write.ts";

export const mat: FileType = {
  read: (path, options) => [{ value: readMat(readWhole(path), options) }],
  whole: (messages) => writeMat(mergedFields(messages)),
};
