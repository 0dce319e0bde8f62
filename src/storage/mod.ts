export { GrowingDataset } from "./growing_dataset.ts";
export { loadHdf5 } from "./hdf5.ts";
export { type Attributes, Hdf5File } from "./hdf5_file.ts";
export { pixelsOf } from "./pixels_of.ts";
export { LineFile } from "./line_file.ts";
export { claimScanFiles, type ScanFiles } from "./scan_files.ts";
export { loadPicture } from "./picture.ts";
export { openStack, type Stack } from "./stack.ts";
export { type NameProvider, type PathProvider, providers } from "./providers.ts";
