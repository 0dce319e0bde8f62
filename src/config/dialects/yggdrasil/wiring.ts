/** Models, files and connections as components. A connection that only passes messages on is a bare wire. */

import { basename } from "node:path";
import { type Place, type Sourced, sourced, sourcedMap } from "../../../spec/mod.ts";
import type { ComponentDraft, WireDraft } from "../../draft.ts";
import type { ChannelEntry } from "./channels.ts";
import { type Connection, type End, selection } from "./connections.ts";
import { listOf, mapOf, some } from "./entries.ts";
import type { ModelEntry } from "./models.ts";

type Feed = WireDraft & { readonly variable?: string };
type Draft = ComponentDraft & { readonly inputs: Map<string, WireDraft> };

export class Wiring {
  readonly #drafts: Draft[] = [];
  readonly #names: Set<string>;
  readonly #feeds = new Map<ChannelEntry, Feed[]>();
  readonly #read = new Set<ChannelEntry>();
  readonly #writers = new Map<string, { draft: Draft; feeds: Feed[] }>();

  constructor(readonly models: readonly ModelEntry[]) {
    this.#names = new Set(models.map(({ name }) => name));
  }

  connect({ at, sources, targets, patterns = {}, steps = [], printsStatus }: Connection): void {
    const all = [...sources, ...targets];
    const first = all.find(({ channel }) => channel)!.channel!;
    const asked = printsStatus ?? all.map((end) => (end.file ?? end).printsStatus).find(Boolean);
    if (asked) first.options = sourcedMap([...first.options.parts!, ["print_status", asked]], first.options.at);
    const before = sources.map((end) => [...selection(end), ...end.steps]);
    let wires = sources.map((end) => this.#source(end));
    const isBare = sources.length === 1 &&
      ![before[0], steps, ...targets.map((end) => end.steps)].some(({ length }) => length > 0) &&
      (patterns.input_pattern?.value ?? "cycle") === "cycle" &&
      (patterns.output_pattern?.value ?? "broadcast") === "broadcast";
    if (!isBare) {
      const ends = (each: (readonly Sourced[])[]): Sourced =>
        listOf(each.map((own) => mapOf(at, { steps: some(own) })));
      const params = {
        sources: ends(before),
        targets: ends(targets.map((end) => end.steps)),
        steps: some(steps),
        ...patterns,
      };
      const name = this.#junction(wires, params, at);
      wires = targets.map((end, index) => ({ from: { component: name, port: `out_${index + 1}` }, at: end.at }));
    }
    targets.forEach((end, index) => this.#feedsOf(end).push({ ...wires[isBare ? 0 : index], variable: end.variable }));
  }

  /** `isWanted` tells whether another file wires something to an undeclared channel. */
  components(isWanted: (channel: ChannelEntry) => boolean): ComponentDraft[] {
    const models = this.models.map(({ name, type, description, params, inputs, outputs }): ComponentDraft => {
      const wires = inputs.flatMap((channel) =>
        this.#feeds.has(channel) ? [[channel.name, this.#into(channel)] as const] : []
      );
      const channels = (all: readonly ChannelEntry[]): Sourced => {
        const used = all.filter((one) =>
          !one.isImplicit || this.#feeds.has(one) || this.#read.has(one) || isWanted(one)
        );
        return sourcedMap(used.map((one) => [one.name, one.options]), params.at);
      };
      const own = type === "timesync" ? [] : [["receives", channels(inputs)], ["sends", channels(outputs)]] as const;
      return {
        name,
        at: params.at,
        description,
        type: sourced(type, params.at),
        params: sourcedMap([...params.parts!, ...own], params.at),
        inputs: new Map(wires),
      };
    });
    for (const { draft, feeds } of this.#writers.values()) draft.inputs.set("value", this.#merged(feeds));
    return [...models, ...this.#drafts];
  }

  #add(stem: string, type: string, params: Sourced): Draft {
    let name = stem;
    for (let number = 2; this.#names.has(name); number++) name = `${stem}_${number}`;
    this.#names.add(name);
    const draft = { name, at: params.at, type: sourced(type, params.at), params, inputs: new Map() };
    this.#drafts.push(draft);
    return draft;
  }

  #addFile({ file }: End, type: string): Draft {
    return this.#add(basename(file!.path).replace(/[^\p{L}\d]+/gu, "_") || "file", type, file!.params);
  }

  #source(end: End): WireDraft {
    const { channel, at } = end;
    if (channel) this.#read.add(channel);
    return {
      from: channel
        ? { component: channel.model, port: channel.name }
        : { component: this.#addFile(end, "file-input").name, port: "value" },
      at,
    };
  }

  #feedsOf(end: End): Feed[] {
    const { channel, file } = end;
    if (channel) return this.#feeds.get(channel) ?? this.#feeds.set(channel, []).get(channel)!;
    if (!this.#writers.has(file!.path)) {
      this.#writers.set(file!.path, { draft: this.#addFile(end, "file-output"), feeds: [] });
    }
    return this.#writers.get(file!.path)!.feeds;
  }

  #junction(wires: readonly WireDraft[], params: Parameters<typeof mapOf>[1], at: Place | undefined): string {
    const { name, inputs } = this.#add("connection", "connection", mapOf(at, params));
    wires.forEach(({ from, at }, index) => inputs.set(`in_${index + 1}`, { from, at }));
    return name;
  }

  /** An input has one wire, so several connections to it meet in a further one. */
  #merged(feeds: readonly Feed[], input_pattern = "cycle"): WireDraft {
    const [{ from, at }] = feeds;
    if (feeds.length === 1) return { from, at };
    const ends = (count: number): Sourced => sourced(Array(count).fill({}), at);
    const component = this.#junction(feeds, { sources: ends(feeds.length), targets: ends(1), input_pattern }, at);
    return { from: { component, port: "out_1" }, at };
  }

  /** Connections to single variables of an input are gathered, in the order of its variables. */
  #into(channel: ChannelEntry): WireDraft {
    const feeds = this.#feeds.get(channel)!;
    if (feeds.some(({ variable }) => variable === undefined)) return this.#merged(feeds);
    const { at, parts } = channel.options;
    const vars = parts!.get("vars") ?? sourced(feeds.map(({ variable: name }) => ({ name })), at);
    channel.options = sourcedMap([...parts!, ["vars", vars]], at);
    const place = ({ variable }: Feed): number =>
      (vars.value as { name: string }[]).findIndex(({ name }) => name === variable);
    return this.#merged(feeds.toSorted((a, b) => place(a) - place(b)), "gather");
  }
}
