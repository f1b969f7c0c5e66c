import type { Stage } from "../kit/payment";
import type { Country } from "./people";

/** Minutes after the payment's creation, the stage, and the provider's own words and reason. */
export type Move = [minutes: number, stage: Stage, words?: string, reason?: string];

/** What the demo's company does with one provider. */
export interface Corridor {
  provider: string;
  connection: string;
  account: string;
  timeZone: string;
  /** Starts the company's references. */
  prefix: string;
  payments: number;
  senders: Country;
  receivers: Country[];
  /** The smallest and largest amount, in whole units. */
  sizes: [number, number];
  fee(size: bigint): bigint;
  failures: string[];
  /** Payments that are in trouble today. Each ends on its move, and is made once for each of its ages in hours. */
  troubles: { hoursAgo: number[]; moves: Move[] }[];
  /** Its last top-up was forgotten. */
  runsLow?: boolean;
}

const held = (words: string, ...hoursAgo: number[]): Corridor["troubles"][number] => ({
  hoursAgo,
  moves: [
    [0, "pending"],
    [4, "on_hold", words],
  ],
});
const waiting = (words: string | undefined, ...hoursAgo: number[]): Corridor["troubles"][number] => ({
  hoursAgo,
  moves: [[0, "pending", words]],
});

export const CORRIDORS: readonly Corridor[] = [
  {
    provider: "drap",
    connection: "DRAP Emirates",
    account: "DRAP prefund",
    timeZone: "Asia/Dubai",
    prefix: "DR",
    payments: 300,
    senders: "AE",
    receivers: ["IN", "PH", "GH", "KE"],
    sizes: [200, 4000],
    fee: () => 1575n,
    failures: ["The account number is not valid"],
    troubles: [
      held("IN_PROGRESS/AML_PENDING", 2, 7, 20, 55),
      held("IN_PROGRESS/AML_MARKED_FOR_EDD", 9, 31, 80),
      held("IN_PROGRESS/AML_FAILED", 14, 50),
      held("IN_PROGRESS/AWAITING_CLEARANCE", 1, 4, 11, 27),
      waiting("IN_PROGRESS/TXN_PREPARED", 0.3, 0.6, 3, 6, 30),
      waiting("EXECUTED/TXN_TRANSMITTED", 45),
      {
        hoursAgo: [5, 12, 26],
        moves: [
          [0, "pending"],
          [6, "completed", "COMPLETED/AVAILABLE_PAID"],
        ],
      },
      {
        hoursAgo: [18],
        moves: [
          [0, "pending"],
          [90, "cancelling"],
        ],
      },
      {
        hoursAgo: [40],
        moves: [
          [0, "pending"],
          [3, "on_hold"],
          [240, "pending", "IN_PROGRESS/AML_COMPLETED"],
          [260, "completed"],
        ],
      },
    ],
  },
  {
    provider: "korba",
    connection: "Korba Ghana",
    account: "Korba OVA",
    timeZone: "Africa/Accra",
    prefix: "KB",
    payments: 600,
    senders: "GH",
    receivers: ["GH"],
    sizes: [20, 1500],
    fee: (size) => size / 100n,
    failures: ["The wallet is not registered", "The wallet's limit would be exceeded"],
    troubles: [waiting(undefined, 0.4, 3, 28)],
  },
  {
    provider: "dtone",
    connection: "DT One",
    account: "DT One balance",
    timeZone: "UTC",
    prefix: "DT",
    payments: 550,
    senders: "AE",
    receivers: ["GH", "KE", "MX", "PH", "IN"],
    sizes: [5, 60],
    fee: (size) => size / 50n,
    failures: ["The operator declined it"],
    troubles: [waiting("CREATED", 0.05, 0.1, 0.15, 0.2), waiting(undefined, 8)],
    runsLow: true,
  },
  {
    provider: "gsma",
    connection: "Mobile Money Kenya",
    account: "Kenya wallet",
    timeZone: "Africa/Nairobi",
    prefix: "KE",
    payments: 500,
    senders: "KE",
    receivers: ["KE"],
    sizes: [300, 25_000],
    fee: (size) => (size > 500_000n ? 5500n : 2300n),
    failures: ["The customer's account is not active", "The customer's daily limit is reached"],
    troubles: [
      waiting(undefined, 0.5, 2, 9, 33),
      {
        hoursAgo: [6],
        moves: [
          [0, "pending"],
          [2, "on_hold"],
        ],
      },
      {
        hoursAgo: [16],
        moves: [
          [0, "pending"],
          [30, "pending", "TIP"],
        ],
      },
    ],
  },
  {
    provider: "felix",
    connection: "Félix Mexico",
    account: "Félix account",
    timeZone: "America/Mexico_City",
    prefix: "FX",
    payments: 270,
    senders: "US",
    receivers: ["MX"],
    sizes: [40, 900],
    fee: () => 0n,
    failures: ["The bank refused the account"],
    troubles: [
      waiting(undefined, 4, 52),
      {
        hoursAgo: [22],
        moves: [
          [0, "pending"],
          [5, "failed"],
          [190, "completed"],
        ],
      },
    ],
  },
  {
    provider: "moneygram",
    connection: "MoneyGram agent",
    account: "MoneyGram settlement",
    timeZone: "America/Chicago",
    prefix: "MG",
    payments: 220,
    senders: "US",
    receivers: ["MX", "PH", "GH", "IN"],
    sizes: [50, 1200],
    fee: (size) => (size > 50_000n ? 1499n : 799n),
    failures: ["The receiver's bank rejected it"],
    troubles: [
      held("PROCESSING/PARTNER HOLD", 3, 38),
      held("PROCESSING/HOLD - DOCUMENT COLLECTION NEEDED", 10, 60),
      waiting(undefined, 0.2, 0.7, 5, 29, 75),
    ],
  },
];
