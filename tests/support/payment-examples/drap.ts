const to = (name) => (request) => request.url.pathname.endsWith(name);

export const example = {
  type: "bank_transfer",
  values: {
    country: "GH",
    amount: "200",
    findBy: "iso_code",
    code: "SMPLGH00XXX",
    accountNumber: "001234567890",
    firstName: "Abena",
    lastName: "Example",
    relation: "32",
    customerNumber: "7777971500000001",
    purpose: "SUPP",
    income: "SLRY",
  },
  writes: [
    { when: to("/createtransaction"), settles: false },
    { when: to("/confirmtransaction"), settles: true },
  ],
};
