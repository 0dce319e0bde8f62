export { GrowingDataset } from "./growing_dataset.ts";
export { type Attributes, Hdf5File, loadHdf5 } from "./hdf5_file.ts";
export { LineFile } from "./line_file.ts";
export { claimScanFiles, type ScanFiles } from "./scan_files.ts";
