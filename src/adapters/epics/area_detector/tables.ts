// The PVs of ADCore 3.14, ADSimDetector and ADAravis. `NAME*` is both NAME and NAME_RBV.
import type { Frame } from "../../../signals/mod.ts";
import { DOUBLE, type FieldRow, type FieldType, LONG, menu, textField } from "../../../spec/mod.ts";

const TEXT = textField(40);
const characters = (size: number): FieldType => ({ base: "CHAR", size });
const NO_YES = menu("No,Yes");
const OFF_ON = menu("Off,On");
const DISABLE_ENABLE = menu("Disable,Enable");

export const DATA_TYPES = menu("Int8,UInt8,Int16,UInt16,Int32,UInt32,Int64,UInt64,Float32,Float64");
export const TRIGGER_MODES = { sim: menu("Internal,External"), aravis: OFF_ON };

/** The choice of DataType that a frame has. */
export const dataTypeOf = ({ dtype }: Frame): number =>
  DATA_TYPES.choices!.findIndex((type) => type.toLowerCase() === dtype);

const each = (items: string, pattern: string): string =>
  [...items].map((item) => pattern.replaceAll("#", item)).join(" ");
const DIGITS = "0123456789";
const EXTRA = "NXY3456789";

/** What drivers and plugins share. */
const ARRAYS: readonly FieldRow[] = [
  [TEXT, "PortName_RBV ADCoreVersion_RBV=3.14.0 DriverVersion_RBV=1.0.0 AsynIO"],
  [characters(4096), "NDAttributesFile NDAttributesMacros"],
  [menu("Attributes file OK,File not found,XML syntax error,Macro substitution error"), "NDAttributesStatus"],
  [
    LONG,
    `ArrayCounter* UniqueId_RBV EpicsTSSec_RBV EpicsTSNsec_RBV NDimensions* Dimensions* ${
      each(DIGITS, "ArraySize#* Dim#SA*")
    }`,
  ],
  [LONG, "ArraySize_RBV ArraySizeX_RBV ArraySizeY_RBV ArraySizeZ_RBV NumQueuedArrays"],
  [LONG, "PoolAllocBuffers PoolFreeBuffers PoolMaxBuffers PoolUsedBuffers"],
  [DOUBLE, "ArrayRate_RBV TimeStamp_RBV PoolMaxMem PoolUsedMem"],
  [DATA_TYPES, "DataType*"],
  [menu("Mono,Bayer,RGB1,RGB2,RGB3,YUV444,YUV422,YUV421"), "ColorMode*"],
  [menu("RGGB,GBRG,GRBG,BGGR"), "BayerPattern_RBV"],
  [DISABLE_ENABLE, "ArrayCallbacks*=1"],
  [NO_YES, "WaitForPlugins EmptyFreeList"],
];

export const DRIVER: readonly FieldRow[] = [
  ...ARRAYS,
  [TEXT, "Manufacturer_RBV=beamtwin Model_RBV SerialNumber_RBV SDKVersion_RBV=1.0.0 FirmwareVersion_RBV=1.0.0"],
  [characters(256), "StatusMessage_RBV StringFromServer_RBV StringToServer_RBV"],
  [DOUBLE, "AcquireTime* AcquirePeriod* TimeRemaining_RBV Gain*=1 Temperature*=25 TemperatureActual=25"],
  [LONG, "NumImages* NumImagesCounter_RBV NumExposures*=1 NumExposuresCounter_RBV"],
  [LONG, each("XY", "Bin#* Min#* Size#* MaxSize#_RBV")],
  [NO_YES, "ReverseX* ReverseY* ReadStatus"],
  [menu("Done,Acquire"), "Acquire"],
  [menu("Done,Acquiring"), "Acquire_RBV AcquireBusy-"],
  [menu("Single,Multiple,Continuous"), "ImageMode*"],
  [
    menu("Idle,Acquire,Readout,Correct,Saving,Aborting,Error,Waiting,Initializing,Disconnected,Aborted"),
    "DetectorState_RBV",
  ],
  [menu("Normal,Background,FlatField,DblCorrelation"), "FrameType*"],
  [menu("None,EPICS PV,Detector output"), "ShutterMode*"],
  [menu("Close,Open"), "ShutterControl* ShutterControlEPICS ShutterStatus_RBV ShutterStatusEPICS_RBV"],
  [DOUBLE, "ShutterOpenDelay* ShutterCloseDelay* ShutterOpenEPICS ShutterCloseEPICS ShutterFanout"],
  [OFF_ON, "TriggerMode*"],
  // Aravis.
  [menu("Line1,Line2,Software"), "TriggerSource*"],
  [LONG, "TriggerSoftware"],
  // The simulated detector. A camera's picture comes from its own model.
  [DOUBLE, `GainRed*=1 GainGreen*=1 GainBlue*=1 Noise* Offset* PeakVariation* ${each("XY", "Gain#*=1")}`],
  [LONG, `Reset* ${each("XY", "PeakNum#*=1 PeakStart#*=1 PeakStep#*=1 PeakWidth#*=1")}`],
  [menu("LinearRamp,Peaks,Sine,Offset&Noise"), "SimMode*=1"],
];

export const PLUGIN: readonly FieldRow[] = [
  ...ARRAYS,
  [TEXT, "PluginType_RBV NDArrayPort*"],
  [DISABLE_ENABLE, "EnableCallbacks*=1"],
  [NO_YES, "BlockingCallbacks*=1 ProcessPlugin"],
  [LONG, "NDArrayAddress* DroppedArrays* DroppedOutputArrays* DisorderedArrays* NumThreads*=1 MaxThreads_RBV=1"],
  [LONG, "QueueSize*=20 QueueFree=20 QueueFreeLow QueueUse QueueUseHIGH QueueUseHIHI SortSize* SortFree SortFreeLow"],
  [DOUBLE, "MinCallbackTime* ExecutionTime_RBV SortTime* MaxArrayRate* MaxArrayRate_COUT MaxByteRate*"],
  [menu("Unsorted,Sorted"), "SortMode*"],
];

export const IMAGE: readonly FieldRow[] = [[LONG, "ArrayData-"]];

export const BUFFER: readonly FieldRow[] = [
  [LONG, "PreCount* PostCount*=1 PresetTriggerCount*=1 ActualTriggerCount_RBV CurrentQty_RBV PostTriggerQty_RBV"],
  [menu("Done,Capture"), "Capture*"],
  [menu("None,Trigger"), "Trigger*"],
  [menu("OnNewImage,Immediately"), "FlushOnSoftTrg*"],
];

export const HDF: readonly FieldRow[] = [
  [characters(256), "FilePath* FileName* FileTemplate*=%s%s_%3.3d.h5 WriteMessage XMLErrorMsg_RBV"],
  [characters(512), "FullFileName_RBV"],
  [characters(2048), "XMLFileName*"],
  [TEXT, `TempSuffix* ${each(EXTRA, "ExtraDimName#_RBV PosNameDim#*")}`],
  [LONG, "FileNumber* FileNumber_Sync FileNumber_write CreateDirectory* NumCapture* NumCaptured_RBV SWMRCbCounter_RBV"],
  [LONG, `NumExtraDims* ${each(EXTRA, "ExtraDimSize#*=1 ExtraDimChunk#* PosIndexDim#*")}`],
  [
    LONG,
    "NumFramesFlush* NumFramesChunks*=1 NumRowChunks* NumColChunks* NDAttributeChunk* BoundaryAlign* BoundaryThreshold*=65536",
  ],
  [LONG, "SZipNumPixels*=16 ZLevel*=6 BloscLevel*=5 JPEGQuality*=90 NumDataBits*=8 DataBitsOffset*"],
  [DOUBLE, "IOSpeed RunTime FillValue*"],
  [NO_YES, "FilePathExists_RBV AutoIncrement* AutoSave* LazyOpen* ChunkSizeAuto*=1 DeleteDriverFile* DimAttDatasets*"],
  [NO_YES, "StoreAttr*=1 StorePerform* XMLValid_RBV=1"],
  [OFF_ON, "SWMRMode* PositionMode* SWMRActive_RBV"],
  [menu("Not Supported,Supported"), "SWMRSupported_RBV=1"],
  [menu("Done,Flush"), "FlushNow"],
  [menu("Done,Capture"), "Capture"],
  [menu("Done,Capturing"), "Capture_RBV"],
  [menu("Done,Write"), "WriteFile*"],
  [menu("Done,Read"), "ReadFile*"],
  [menu("Write OK,Write error"), "WriteStatus"],
  [menu("HDF5,Invalid"), "FileFormat*"],
  [menu("Single,Capture,Stream"), "FileWriteMode*"],
  [menu("None,N-bit,szip,zlib,Blosc,BSLZ4,LZ4,JPEG"), "Compression*"],
  [menu("None,Byte,Bit"), "BloscShuffle*"],
  [menu("BloscLZ,LZ4,LZ4HC,SNAPPY,ZLIB,ZSTD"), "BloscCompressor*"],
];
