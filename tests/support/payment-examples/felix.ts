export const example = {
  type: "remittance_request",
  // 9·3 + 9·7 + 9·1 + 1·3 + 8·7 + 1·7 is 165, so the check digit is 5.
  values: { amount: "120.5", clabe: "999180000000000015", firstName: "Inés", lastName: "Example" },
  writes: [{ when: (request) => request.url.pathname === "/api/v1/transactions", settles: false }],
};
