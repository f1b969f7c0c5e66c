const KIB = 1024;
const MIB = 1024 * KIB;

/** Every bound in the product. docs/limits.md lists them for users. */
export const LIMITS = {
  file: {
    bytes: 1024 * MIB,
    rows: 10_000_000,
    columns: 200,
    cellChars: 10_000,
    referenceChars: 200,
    previewRows: 8,
    listedErrors: 20,
    listedSkips: 200,
  },

  money: {
    wholeDigits: 18,
    decimals: 12,
  },

  matching: {
    /** A provider reference that more entries share is a placeholder, not evidence. */
    entriesSharingReference: 20,
    /** A reference found in more descriptions is a common word, not evidence. */
    descriptionsSharingReference: 10,
    wordsInReference: 8,
    batchEntries: 100_000,
    /** More look-alike entries on one day are all called ambiguous, without comparing each pair. */
    candidatesCompared: 50,
    dateWindowDays: 31,
  },

  provider: {
    timeoutMs: 15_000,
    replyBytes: 10 * MIB,
    readAttempts: 3,
    /** A provider that asks for a longer pause is left alone until then, and the call fails at once. */
    longestWaitMs: 10_000,
    loggedBodyChars: 16 * KIB,
    balancePages: 10,
    /** A list that goes on past this row is taken to be repeating itself. */
    listOffset: 100_000_000,
  },

  page: {
    rows: 50,
    mostRows: 500,
  },
} as const;
