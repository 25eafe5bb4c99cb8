// The types that the page's comments name. Those of the API are made from openapi.yaml by `make lint`.
import type { components } from "./openapi.js";

type Schemas = components["schemas"];

/** A reply holds every field, also one with a default. Its options are only those that were given. */
type Sent<T> = T extends object
  ? { [K in keyof T]-?: K extends "options" | "reading" | "said" ? Options : Sent<T[K]> }
  : T;

declare global {
  type Name = string | number;
  type Options = { [K in keyof Schemas["Options"]]?: NonNullable<Schemas["Options"][K]> };
  type Choice = Sent<Schemas["Choice"]>;
  type ChosenSet = Sent<Schemas["ChosenSet"]>;
  type ChosenSets = Sent<Schemas["ChosenSets"]>;
  type ColumnView = Sent<Schemas["ColumnView"]>;
  type CurvePoint = Sent<Schemas["CurvePoint"]>;
  type InstanceSummary = Sent<Schemas["InstanceSummary"]>;
  type Job = Sent<Schemas["Job"]>;
  type JobSummary = Sent<Schemas["JobSummary"]>;
  type KeptInstance = Sent<Schemas["KeptInstance"]>;
  type Place = Sent<Schemas["Place"]>;
  type Points = Sent<Schemas["Points"]>;
  type Problem = Sent<Schemas["Problem"]>;
  type Result = Sent<Schemas["Result"]>;
  type RowsView = Sent<Schemas["RowsView"]>;
  type SetNames = Sent<Schemas["SetNames"]>;
  type Solution = Sent<Schemas["Solution"]>;
  type TableView = Sent<Schemas["TableView"]>;

  /** A problem from the service, or the little that is known of any other error. */
  type Fault = Pick<Problem, "cause" | "status"> & Partial<Problem>;

  /** An option as openapi.json describes it. */
  interface DescribedOption {
    name: keyof Options;
    description: string;
    schema: { type?: string; enum?: string[] };
    "x-reading"?: boolean;
  }

  /** What a file or a sheet holds, by the name of its field in an upload. */
  type Part = "file" | "sets" | "elements";
  /** `typed` is the text of a file that was pasted. */
  type Upload = File & { typed?: string };
  type Uploads = Partial<Record<Part, Upload>>;

  /** The data of step 1. */
  interface Data {
    files?: Uploads;
    /** In place of the files, for data that came by a link. */
    job?: Job;
    /** All that was said of how to read the files. */
    options: Options;
    /** The doubts that have had their answer. */
    settled: string[];
    /** While this holds, `view`, `summary` and `problem` are those of the reading before. */
    isReading?: boolean;
    /** Of the kept instance. */
    id?: string;
    view?: TableView;
    summary?: InstanceSummary;
    problem?: Fault;
  }

  /** The answer on the screen: a job's result, or one of its alternatives, or a point of its curve. */
  interface Shown {
    job: Job;
    result: Result;
    answer: Solution;
    /** In the list of alternatives or points. */
    place: number;
    isResult: boolean;
    isProven: boolean;
  }

  type Rule = "required" | "forbidden";
  /** Makes the buttons "Must have" and "Rule out" for a set. */
  type RuleButtons = (name: Name) => HTMLElement[];

  type Attributes = Record<string, string | number | boolean>;
  type Child = Node | Name | false | null | undefined;
  type Field = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

  /** Those of index.html that are used as more than an HTMLElement. */
  interface ElementsById {
    file: HTMLInputElement;
    "further-file": HTMLDialogElement;
    key: HTMLInputElement;
    link: HTMLAnchorElement;
    "map-canvas": HTMLCanvasElement;
    question: HTMLFormElement;
    "reading-fields": HTMLFieldSetElement;
    sets: HTMLTableElement;
    text: HTMLTextAreaElement;
  }

  function SwaggerUIBundle(settings: object): void;
}
