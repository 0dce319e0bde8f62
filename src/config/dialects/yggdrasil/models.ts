import { isMapping, type Problems, type Sourced, sourced, sourcedMap } from "../../../spec/mod.ts";
import { type ChannelEntry, channelOf } from "./channels.ts";
import { asText, Entry, itemsOf, listOf, mapOf, some, textsOf } from "./entries.ts";
import { buildOf, dependenciesOf, interpreterOf, languageOf, refusalOf, wrapperOf } from "./languages.ts";
import { timesyncParams } from "./timesync.ts";

export interface ModelEntry {
  readonly name: string;
  readonly type: "yggdrasil" | "timesync";
  readonly description?: string;
  /** Without its channels. */
  readonly params: Sourced;
  readonly inputs: ChannelEntry[];
  readonly outputs: ChannelEntry[];
}

function channelsOf(entry: Entry, isInput: boolean, folder: string): ChannelEntry[] {
  const channels = itemsOf(entry.raw(isInput ? "inputs" : "outputs")).flatMap((item) =>
    channelOf(item, entry, isInput, folder) ?? []
  );
  for (const channel of channels) {
    if (channels.find(({ name }) => name === channel.name) === channel) continue;
    entry.problems.error(
      channel.options.at,
      `${entry.owner} has two ${isInput ? "inputs" : "outputs"} named "${channel.name}"`,
    );
  }
  const implicit = {
    model: entry.owner,
    name: isInput ? "input" : "output",
    options: mapOf(entry.at, {}),
    isImplicit: true,
  };
  return channels.length > 0 ? channels : [implicit];
}

/** Takes the channels that a server answers on out of its lists. */
function serverOf(entry: Entry, inputs: ChannelEntry[], outputs: ChannelEntry[]): Sourced | undefined {
  const { value, at, parts } = entry.raw("is_server") ?? {};
  if (!isMapping(value) && !entry.isOn("is_server")) return undefined;
  const [request, reply] = ([["input", inputs], ["output", outputs]] as const).map(([side, channels]) => {
    if (!parts && !entry.parts.has("function")) return { name: entry.owner, options: mapOf(at, {}) };
    const wanted = parts && String(parts.get(side)?.value).replace(`${entry.owner}:`, "");
    const index = wanted ? channels.findIndex(({ name }) => name === wanted) : channels.length === 1 ? 0 : -1;
    if (index >= 0) return channels.splice(index, 1)[0];
    const names = channels.map(({ name }) => name).join(", ");
    entry.error(
      "is_server",
      `${entry.owner}.is_server must name its ${side}`,
      `Write { input: NAME, output: NAME }. Its ${side}s: ${names}.`,
    );
  });
  return mapOf(at, {
    input: request?.name ?? "",
    output: reply?.name ?? "",
    request: request?.options ?? mapOf(at, {}),
    reply: reply?.options ?? mapOf(at, {}),
  });
}

function environmentOf(entry: Entry): Sourced | undefined {
  const [given, level] = [entry.raw("env"), entry.raw("logging_level")];
  if (given && !isMapping(given.value)) return given;
  const variables = [
    ...given?.parts ?? [],
    ...level ? ["YGG_DEBUG", "YGG_MODEL_DEBUG"].map((name) => [name, level] as const) : [],
  ];
  return variables.length > 0 ? sourcedMap(variables.map(([name, part]) => [name, asText(part)]), entry.at) : undefined;
}

/** Undefined for one without a name, after saying so. */
export function modelOf(written: Sourced, around: string, problems: Problems): ModelEntry | undefined {
  const given = written.parts?.get("name");
  if (!given?.spelling) return void problems.error(written.at, "a model must be a mapping with a name");
  const name = given.spelling;
  const entry = new Entry(name, written, problems);
  const args = textsOf(entry.raw("args"));
  const language = languageOf(entry, String(args[0]?.value ?? ""));
  const isKnown = !entry.faulty;
  const [folder, description] = [entry.folder(around), entry.text("description")];
  entry.accept("name", "contact_email");
  if (language === "timesync") {
    const params = timesyncParams(entry, folder);
    entry.reportRest("error");
    return { name, type: "timesync", description, params, inputs: [], outputs: [] };
  }

  const [inputs, outputs] = [channelsOf(entry, true, folder), channelsOf(entry, false, folder)];
  const refused = refusalOf(entry, language);
  const servers = itemsOf(entry.raw("timesync")).filter(({ value }) => value !== false).map((item) =>
    item.value === true || item.parts ? item.parts?.get("name") ?? sourced("timesync", item.at) : asText(item)
  );
  if (!refused && itemsOf(entry.raw("timesync")).some(({ parts }) => parts?.has("inputs") || parts?.has("outputs"))) {
    entry.error(
      "timesync",
      `${name}: "inputs" and "outputs" of a timesync are not supported`,
      "The model calls it itself.",
    );
  }
  if (!entry.parts.has("function")) {
    for (const key of ["iter_function_over", "outputs_in_inputs"]) entry.warnIdle(key, `${name} is no "function"`);
  } else if (language === "python" || language === "r") {
    entry.warnIdle("outputs_in_inputs", `a function in ${language} returns its results`);
  }
  const keeps = entry.raw("overwrite") ? !entry.isOn("overwrite") : entry.isOn("preserve_cache");
  const products = [...textsOf(entry.raw("products")), ...textsOf(entry.raw("source_products"))];
  entry.accept("preserve_cache");
  const params = mapOf(entry.at, {
    language,
    args: args.length > 0 ? listOf(args) : undefined,
    working_dir: sourced(folder, entry.raw("working_dir")?.at ?? entry.at),
    env: environmentOf(entry),
    function: entry.raw("function"),
    iter_function_over: some(textsOf(entry.raw("iter_function_over"))),
    outputs_in_inputs: entry.raw("outputs_in_inputs"),
    instances: entry.raw("copies"),
    server: serverOf(entry, inputs, outputs),
    client_of: some(textsOf(entry.raw("client_of"))),
    timesync: some(servers),
    allow_threading: entry.raw("allow_threading"),
    interpreter: interpreterOf(entry, language),
    wrapper: wrapperOf(entry),
    build: buildOf(entry, language),
    dependencies: dependenciesOf(entry, language),
    products: keeps ? undefined : some(products),
    validation_command: entry.raw("validation_command"),
    refused,
  });
  if (isKnown) entry.reportRest("error");
  return { name, type: "yggdrasil", description, params, inputs, outputs };
}
