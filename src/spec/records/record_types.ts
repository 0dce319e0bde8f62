// The fields of EPICS base 7's record types, and of the motor module's. An unsigned field is served as the next wider type.
import {
  CHAR,
  DOUBLE,
  ENUM,
  type FieldRow,
  type FieldTable,
  fieldTable,
  linkField,
  LONG,
  menu,
  SHORT,
  textField,
} from "./field_table.ts";

/** The first two letters of the fields of an mbbi's or mbbo's states. */
export const STATES: readonly string[] = "ZR ON TW TH FR FV SX SV EI NI TE EL TV TT FT FF".split(" ");
/** A calc's variables. */
export const VARIABLES: readonly string[] = [..."ABCDEFGHIJKLMNOPQRSTU"];
/** The last character of the fields of a seq's or fanout's links. */
export const LINK_DIGITS: readonly string[] = [..."0123456789ABCDEF"];

const SEVERITY = menu("NO_ALARM,MINOR,MAJOR,INVALID");
export const ALARM_STATUS = menu(
  "NO_ALARM,READ,WRITE,HIHI,HIGH,LOLO,LOW,STATE,COS,COMM,TIMEOUT,HWLIMIT,CALC,SCAN,LINK,SOFT,BAD_SUB,UDF,DISABLE,SIMM," +
    "READ_ACCESS,WRITE_ACCESS",
);
export const SCAN = menu("Passive,Event,I/O Intr,10 second,5 second,2 second,1 second,.5 second,.2 second,.1 second");
const NO_YES = menu("NO,YES");
const NO_YES_MOTOR = menu("No,Yes");
const OMSL = menu("supervisory,closed_loop");
const IVOA = menu("Continue normally,Don't drive outputs,Set output to IVOV");
const OOPT = menu("Every Time,On Change,When Zero,When Non-zero,Transition To Zero,Transition To Non-zero");
const LINR = menu(
  "NO CONVERSION,SLOPE,LINEAR,typeKdegF,typeKdegC,typeJdegF,typeJdegC,typeEdegF(ixe only),typeEdegC(ixe only)," +
    "typeTdegF,typeTdegC,typeRdegF,typeRdegC,typeSdegF,typeSdegC",
);
const FTVL = menu("STRING,CHAR,UCHAR,SHORT,USHORT,LONG,ULONG,INT64,UINT64,FLOAT,DOUBLE,ENUM");
const [IN, OUT, FORWARD] = [linkField("in"), linkField("out"), linkField("forward")];

const each = (items: readonly string[], pattern: string): string =>
  items.map((item) => pattern.replaceAll("#", item)).join(" ");

function build(): Record<string, readonly FieldRow[]> {
  const simulated: FieldRow[] = [
    [IN, "SIML"],
    [menu("NO,YES,RAW"), "SIMM OLDSIMM-"],
    [SEVERITY, "SIMS"],
    [SCAN, "SSCN"],
    [DOUBLE, "SDLY=-1"],
  ];
  const input: FieldRow[] = [...simulated, [IN, "INP SIOL"]];
  const output: FieldRow[] = [...simulated, [OUT, "OUT SIOL"], [IN, "DOL"], [OMSL, "OMSL"], [IVOA, "IVOA"]];
  const limits = "HOPR LOPR HIHI! LOLO! HIGH! LOW! HYST ADEL MDEL LALM- ALST- MLST-";
  const measured: FieldRow[] = [[textField(16), "EGU"], [SEVERITY, "HHSV! LLSV! HSV! LSV!"]];
  const analogue: FieldRow[] = [...measured, [DOUBLE, `VAL! ${limits}`], [SHORT, "PREC"]];
  const whole: FieldRow[] = [...measured, [LONG, `VAL! ${limits}`]];
  const converted: FieldRow[] = [
    ...analogue,
    [DOUBLE, "EGUF! EGUL! AOFF! ASLO! ESLO!=1 EOFF! ROFF!"],
    [LONG, "RVAL! ORAW-"],
    [SHORT, "INIT- LBRK-"],
    [LINR, "LINR!"],
  ];
  const discrete: FieldRow[] = [
    [ENUM, "VAL!"],
    [DOUBLE, "RVAL! ORAW- MASK-"],
    [LONG, "LALM- MLST-"],
    [SEVERITY, "COSV!"],
  ];
  const binary: FieldRow[] = [...discrete, [textField(26), "ZNAM! ONAM!"], [SEVERITY, "ZSV! OSV!"]];
  const states: FieldRow[] = [
    ...discrete,
    [textField(26), each(STATES, "#ST!")],
    [DOUBLE, each(STATES, "#VL!")],
    [SEVERITY, `${each(STATES, "#SV!")} UNSV!`],
    [LONG, "NOBT- SHFT"],
    [SHORT, "SDEF-"],
  ];
  const words: FieldRow[] = [[textField(40), "VAL! OVAL-"], [menu("On Change,Always"), "MPST APST"]];
  const calc: FieldRow[] = [
    ...analogue,
    [DOUBLE, `VAL ${each(VARIABLES, "#! L#-")}`],
    [textField(160), "CALC!=0"],
    [IN, each(VARIABLES, "INP#")],
  ];
  const selecting: FieldRow[] = [
    [LONG, "VAL! SELN=1"],
    [menu("All,Specified,Mask"), "SELM"],
    [IN, "SELL"],
    [SHORT, "OFFS SHFT=-1"],
  ];
  return {
    ai: [...input, ...converted, [DOUBLE, "ASLO!=1 SMOO AFTC AFVL- SVAL"]],
    ao: [
      ...output,
      ...converted,
      [DOUBLE, "OVAL OROC DRVH! DRVL! PVAL- IVOV"],
      [LONG, "RBV- ORBV-"],
      [CHAR, "OMOD-"],
      [menu("Full,Incremental"), "OIF"],
    ],
    bi: [...input, ...binary, [DOUBLE, "SVAL"]],
    bo: [...output, ...binary, [DOUBLE, "HIGH RBV- ORBV-"], [LONG, "IVOV"]],
    mbbi: [...input, ...states, [DOUBLE, "SVAL AFTC AFVL-"]],
    mbbo: [...output, ...states, [DOUBLE, "RBV- ORBV-"], [LONG, "IVOV"]],
    longin: [...input, ...whole, [LONG, "SVAL"], [DOUBLE, "AFTC AFVL-"]],
    longout: [...output, ...whole, [LONG, "DRVH! DRVL! IVOV PVAL"], [OOPT, "OOPT"], [NO_YES, "OOCH=1"]],
    stringin: [...input, ...words, [textField(40), "SVAL!"]],
    stringout: [...output, ...words, [textField(40), "IVOV"]],
    waveform: [
      ...input,
      [DOUBLE, "VAL! HOPR LOPR NELM-=1 NORD- HASH"],
      [SHORT, "RARM! PREC BUSY-"],
      [textField(16), "EGU"],
      [FTVL, "FTVL-"],
      [menu("Always,On Change"), "MPST APST"],
    ],
    calc: [...calc, [DOUBLE, "AFTC AFVL-"]],
    calcout: [
      ...calc,
      [OUT, "OUT"],
      [DOUBLE, "PVAL ODLY IVOV OVAL POVL"],
      [textField(160), "OCAL!=0"],
      [textField(40), "OEVT"],
      [LONG, "CLCV OCLV DLYA-"],
      [menu("Ext PV NC,Ext PV OK,Local PV,Constant"), `${each(VARIABLES, "IN#V-=3")} OUTV-=3`],
      [OOPT, "OOPT"],
      [menu("Use CALC,Use OCAL"), "DOPT"],
      [IVOA, "IVOA"],
    ],
    seq: [
      ...selecting,
      [DOUBLE, each(LINK_DIGITS, "DLY# DO#")],
      [IN, each(LINK_DIGITS, "DOL#")],
      [OUT, each(LINK_DIGITS, "LNK#")],
      [SHORT, "PREC"],
      [LONG, "OLDN"],
    ],
    fanout: [...selecting, [FORWARD, each(LINK_DIGITS, "LNK#")]],
    motor: [
      [
        DOUBLE,
        "VAL DVAL RLV RBV- DRBV- DIFF- OFF HLM LLM DHLM DLLM HOPR LOPR HIHI HIGH LOW LOLO TWV=1 LVAL- LDVL- LRLV-",
      ],
      [
        DOUBLE,
        "VELO VMAX VBAS ACCL ACCS BDST BVEL BACC=0.5 JVEL JAR HVEL S SMAX SBAS SBAK UREV MRES ERES RRES RDBD SPDB",
      ],
      [DOUBLE, "FRAC=1 DLY MDEL ADEL PCOF ICOF DCOF VERS-=7.3 MSTA- MFLG- RHLM- RLLM-"],
      [LONG, "RVAL RRBV- RMP- REP- RDIF- RVEL- LRVL- SREV=200 MIP- NTMF=2"],
      [SHORT, "DMOV- MOVN- TDIR- CDIR- HLS- LLS- RHLS- RLLS- LVIO- ATHM- MISS- RCNT- CARD- PP- PREC RTRY=10 IGSET"],
      [SHORT, "STOP HOMF HOMR JOGF JOGR TWF TWR SSET SUSE FOF VOF SYNC"],
      [menu("Pos,Neg"), "DIR"],
      [menu("Variable,Frozen"), "FOFF"],
      [menu("Use,Set"), "SET"],
      [menu("Stop,Pause,Move,Go"), "SPMG=3 LSPG-=3"],
      [menu("Disable,Enable"), "CNEN=1"],
      [menu("Default,Arithmetic,Geometric,In-Position"), "RMOD"],
      [menu("Never,Always,NearZero,Conditional"), "RSTM=2"],
      [menu("OFF,ON,BUSY"), "STUP"],
      [menu("Accel,AccelS"), "ACCU"],
      [NO_YES_MOTOR, "UEIP URIP"],
      [NO_YES, "NTM=1 LOCK PERL"],
      [OMSL, "OMSL"],
      [SEVERITY, "HLSV=2 HHSV LLSV HSV LSV MISV"],
      [textField(16), "EGU"],
      [textField(40), "INIT PREM POST"],
      [IN, "DOL RDBL DINP RINP"],
      [OUT, "OUT RLNK STOO"],
    ],
  };
}

const COMMON: readonly FieldRow[] = [
  [textField(61), "NAME-"],
  [textField(41), "DESC"],
  [textField(40), "RTYP- DTYP- ASG EVNT AMSG- NAMSG-"],
  [SCAN, "SCAN"],
  [menu("NO,YES,RUN,RUNNING,PAUSE,PAUSED"), "PINI"],
  [menu("LOW,MEDIUM,HIGH"), "PRIO"],
  [SHORT, "PHAS TSE DISV=1 DISA"],
  [CHAR, "DISP PROC! LCNT- PACT- PUTF- RPRO- TPRO UDF!"],
  [DOUBLE, "UTAG-"],
  [ALARM_STATUS, "STAT- NSTA-"],
  [SEVERITY, "SEVR- NSEV- ACKS- DISS UDFS=3"],
  [NO_YES, "ACKT-=1"],
  [IN, "TSEL SDIS"],
  [FORWARD, "FLNK"],
];

let rows: ReturnType<typeof build> | undefined;
const tables = new Map<string, FieldTable>();

export function recordTypes(): string[] {
  return Object.keys(rows ??= build());
}

/** Throws a TypeError for a type that is not among `recordTypes`. */
export function fieldsOf(type: string): FieldTable {
  if (!tables.has(type)) tables.set(type, fieldTable([...COMMON, ...(rows ??= build())[type]]));
  return tables.get(type)!;
}
