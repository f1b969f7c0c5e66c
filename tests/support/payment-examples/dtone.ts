export const example = {
  type: "top_up",
  values: {
    country_iso_code: "GHA",
    operator_id: "1002",
    product_id: "10022",
    "credit_party_identifier-mobile_number": "+233240000001",
  },
  writes: [
    { when: (request) => request.url.pathname.endsWith("/async/transactions"), settles: true },
    { when: (request) => request.url.pathname.endsWith("/confirm"), settles: true },
  ],
};
