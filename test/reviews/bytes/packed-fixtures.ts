// Files made by the formats' own tools, which the tests can't count on finding.
import { gunzipSync } from 'node:zlib';

const bytes = (base64: string) => Buffer.from(base64, 'base64');

export const TABLE = `stars,text\n${Array.from({ length: 20 }, (_, at) => `${(at % 5) + 1},Review ${at}\n`).join('')}`;

export const PACKED = {
  /** TABLE, by bzip2. */
  bzip2: bytes(
    'QlpoOTFBWSZTWSBb9F0AAGJbgAAQQAR/4BAAIiAdwCAAaDVP0p+pqPKZBiAkKgNA0Bpi0BxI34JmpNbEx6BoNnJpMJJJmZJJZ5cPgGIjgSQJIEkCRtsdQRXkEeAifAjz6ltaWQI/F3JFOFCQIFv0XQ==',
  ),
  /** TABLE, by xz. */
  xz: bytes(
    '/Td6WFoAAATm1rRGAgAhARYAAAB0L+Wj4ADwAFBdADmdCEblMJQEtO7v67s1ozVnp8L6/oG5IlaRfgUAJplC1DveoLzynGy9OD6o4tp0nxMkiSo/SeZgu1bxV5156GjHxCP54z5pf/3dkzEd3MAAAG5KTzcFlSNGAAFs8QEAAAB0BYtxscRn+wIAAAAABFla',
  ),
  /** TABLE, by zstd --long=31. */
  zstd: bytes(
    'KLUv/QSo/QIAFANzdGFycyx0ZXh0CjEsUmV2aWV3IDAKMjEKMzIKNDMKNTQ1Njc4OTExMTExMTExMTkKEwB6GMnDHB6G3WHEDnN1GEaHkTkMkAM/sBnYAvaBzcAWrfYFZAAyABlNlCbjvahL',
  ),
  /** TABLE, with a dictionary of 128 MB. */
  xzHugeDictionary: bytes(
    '/Td6WFoAAATm1rRGAgAhAR4AAACbB1Fm4ADwAFBdADmdCEblMJQEtO7v67s1ozVnp8L6/oG5IlaRfgUAJplC1DveoLzynGy9OD6o4tp0nxMkiSo/SeZgu1bxV5156GjHxCP54z5pf/3dkzEd3MAAAG5KTzcFlSNGAAFs8QEAAAB0BYtxscRn+wIAAAAABFla',
  ),
  /** TABLE, by xz --check=sha256. */
  xzSha256: bytes(
    '/Td6WFoAAArh+wyhAgAhARYAAAB0L+Wj4ADwAFBdADmdCEblMJQEtO7v67s1ozVnp8L6/oG5IlaRfgUAJplC1DveoLzynGy9OD6o4tp0nxMkiSo/SeZgu1bxV5156GjHxCP54z5pf/3dkzEd3MAAAKUJKuBZEBlqLpmuP6/sYSGdlKXPlGNPJs1xlzeT6W1PAAGEAfEBAABWsAxEtunfHAIAAAAAClla',
  ),
  /** TABLE in a zip, by method 12. */
  zipBzip2: bytes(
    'UEsDBC4AAAAMANIwlV3TNlTgcAAAAPEAAAAFAAAAYS5jc3ZCWmg5MUFZJlNZIFv0XQAAYluAABBABH/gEAAiIB3AIABoNU/Sn6mo8pkGICQqA0DQGmLQHEjfgmak1sTHoGg2cmkwkkmZkklnlw+AYiOBJAkgSQJG2x1BFeQR4CJ8CPPqW1pZAj8XckU4UJAgW/RdUEsBAi4DLgAAAAwA0jCVXdM2VOBwAAAA8QAAAAUAAAAAAAAAAAAAAIABAAAAAGEuY3N2UEsFBgAAAAABAAEAMwAAAJMAAAAAAA==',
  ),
  /** TABLE in a zip, by method 14. */
  zipLzma: bytes(
    'UEsDBD8AAgAOANIwlV3TNlTgXwAAAPEAAAAFAAAAYS5jc3YJBAUAXQAAgAAAOZ0IRuUwlAS07u/ruzWjNWenwvr+gbkiVpF+BQAmmULUO96gvPKcbL04Pqji2nSfEySJKj9J5mC7VvFXnXnoaMfEI/njPml//d2TMWRLW///4rkAAFBLAQI/Az8AAgAOANIwlV3TNlTgXwAAAPEAAAAFAAAAAAAAAAAAAACAAQAAAABhLmNzdlBLBQYAAAAAAQABADMAAACCAAAAAAA=',
  ),
  /** 50,000,000 zeros, in two blocks. */
  bzip2Zeros: bytes(
    'QlpoOTFBWSZTWQ4J4t8BX45AAMAAAAggADCATUZCoCWpCoCXMUFZJlNZk8TsPQAfaMEAwAAAEAAIIAAwzAmqaZUiDapSIPF3JFOFCQj9cpgw',
  ),
  /** 3,000,000 zeros. */
  xzZeros: bytes(
    '/Td6WFoAAATm1rRGAgAhARYAAAB0L+Wj//8RAWxdAABv/f//o7f/Rz5IFXI5YVG4kijmo4YH+e7kHoLTL8U6PAFLsX7JiopNL6MN2X+m44wjEVPgWRjFdYrid/i2lH8MasDedElk4ulcU7IE2PdEDKtfDW1G6eXDdoi3llestk3haR1v+0uIEGxCy4g/XACP0E6vJiiUcR89jyThcJ6nI1/sKMuF0ZWYin4qkfIndfcZwAaYTZj92K/VkA/EJVP49ZE2MQWlsO5vwXBNRwzRkRGqrWAdus6xJxhcWYbpZlJYvul2rFnk5VsFCPnH2q38+1IrdM0eWyBC+d1TPfgpZAk7gMsqbN+1O/DEvS5fqg8+S2ZCkBMO/xCT+HF4WfgLzf+VKEYPqfx83vuaMC5WwI+F84OBwGXEJVP49ZE2MQWlsO5vwXBNRwzRkRGqrWAdus6xJxhcWYbpZlJYvul2rFnk5VsFCPnH2q38+1IrdM0eWyBC+d1TPfgpZAk7gMsqbN+1O/DEvEgn5liNx60AhADsc1On/b6ufDEan7eNMW5wnqcjX+woy4XRlZiKfiqR8id19xnABphNmP3Yr9WQD8QlU/j1kTYxBaWw7m/BcE1HDNGREaqtYB26zrEnGFxZhulmUli+6XasWeTlWwUI+cfarfz7Uit0zR5bIEL53VM9+ClkCTuAyyps37U78MS9FHktXQAAAACfA5m5yIb9IgABkgTAjbcBaatYJbHEZ/sCAAAAAARZWg==',
  ),
  /** Two rows of many types in two batches, by pyarrow. */
  featherLz4: gunzipSync(
    bytes(
      'H4sIAAAAAAACA+1XQUxTQRCd/f1tP1hiI1WrNqECQWKIkXDh4KHgQS5qQ2rkSKUVq0BJW5OSeGj0ogkHjz32ZDAmxoOHHkn06IFED97k4M2L8eRB+c7un/39f2gLJKgXNtk/O/tmZmdm98/fPzU7e/P2OICNrWEAREG2XohACIJg4QibMMFEsr1j25KGsc+grIl9SwCsYx/G/gnnJf71t22jUl8Cx8M0F8D+CHsKe4zmloulvDS/jfLxHaVjyvXjhMsWxF5Yzi5KQQtlUo5cWMolmdxqqbCg5NB7E58WrYtuQtXRs6Ke9YHwXHYNXihcxh9HvRDGGMFxjPIhglLniiceUOsALGQr+cViac3hLYVaJNOwlU0h/XyP9n85PkSkrQTJCPJH5vRefmn17sMl+I5yo0pXGDxOSQuV/DJQnBZqWg4kZG7nHb3edno59FXrhchbmQG9P7cyV8lnZ92ER1/msJCTI6lp4tPZyy1HPsDl5X6UK9lSWcmHlLyMVuZU51dmW+eX60tayVcrzth05+U5bVLOZIvgfjknNaIsgmGq8zMDrebdl6jSSSA1XZ05WjtGcYLrg+nmplMbIjpKNOnBBLPn+Eu2B6/H51OPka3pcHu8cj1+OWRrmeJaebpYfFDWeXhqdMlDwFQxNYV3bX/cddGKW7SJ+3SXuAdYvJeIpplcmsmvMlzzF4jWGV5n+CbDN5n9bYZrfoxoVPhxzWv9ywzvxGv5NMM1P0J8leFVpl8nPuGROcb2Aw6BNw7ZHuct/3m16FzrYwHjflwerS+Z0ruNcvJOIb8ylqzgkUznV6azuY72JiaepFr75seRrX3sHfi2/jLzKuzb391ysHXm7YfXdj9sNMM/nBLd0X83bUk/fhKHgwZm4UQgDEEDavvMh+iCj0x59Nl6x3F48b4t4BSaSO+9ThA8ddiDI1t7lr5xzQZPPd1PHWn8ozpylqje6TjROaLn9HvE7FSZvU51RONNhjcZ/pnhmh/e44XQ/iWF3/9JJj/J5OcYrvnzxPMDVmN1pCF257ZbHRF/uY6Iw60j7ic44MeRrbk1w2uPcEH6rXuFM2/q+S7rhvfy6yD1g9WhPhz2o7O76kYbP0W7fB00Pra+vNbzUtItDvDWC3DvUTF1u5M35Qh5MU/vrknBN2nDnlMm3PuI5Z/3nl85fGP4v+/6Pnf0D3L0D/I//0F+ohNT6p/5D0hM3pU6DwAA',
    ),
  ),
  /** The same, with zstd. */
  featherZstd: gunzipSync(
    bytes(
      'H4sIAAAAAAACA+1XQWgTQRT9s9kkm7pCsNWmEm0KVSuIUnvpwUNSEetFS4nYi5C0iW20MSWJkIIHxUuFHnrsMRclIogHCzkW9FDQQ0EPHnvwIHgpnjzYrn9mZ5PZn25apeqlA5M/M+/9P///mf3ZTYyP37g1CGBhq2oAYeCtA0wIgB8MHGFjOugoNrYti8sg9lHk6tjXGcAi9n7sn3Cd41+2LAuVDkdx3C/XfNgfYo9j75Jr+UIxy81vID+yLXR0vn9E4rz5sefy6WlONJATt3lBzosR3lwxNyV46L2Ov4bcF92Eiq1nhJX9QeKZ9Dw8FziPP4J6AYzRxHGXzAfzc51LSjwg9gGYSpez04XivD03BGpITtUSNhn38x3a/2n7YHJbUclh0h+e05ns7NydB7OwibwBocs0GieXuXI2DzJOAzUNG2I8tylbr2MnvQz66ugFpLc8A8753Exelj7b+0YVfZ7DXIaPuKaOv/ZZrtt8H+Xz8yiV08WS4AcEn0fLc+rkl2fbyS/V57KcrZTtsd5Y5/d0VeaMNxPPy76pprAImi7uTxyaTT2XsNA5iVJv6KTkuUZknM0WEPkNyPz6wLudkDIm5XEFYy12wfYV28DKha2YmW4GHbKHIRUPXQNIFuZLI4XCvVIzD0tamzz4dJHPZabu6Y67yppxszZxd7eJu4fEfUbKUcIbJfwZgjvzPimXCL5E8DrB68T+Z4I781PqoQA5JDUegnvNHX6c4M48KucpgqeI/iM5P6ZwDnm7+cdzbZ/t0bmh3lsjYU/ON/FBFR9cwcCTxbe1Umwyl71/LlYeSWcY9L7vbrUzNPREfabDKh5+DPCxo/fb4ovky6DbnxYerPe8+fDK6oRaPfjdLtCefivJiql47BkeoIY1kzWyGp80xZHuaIe1yc/phPteufa5jQ/nXQvNVzsvrmqefvqb+n4V958FeDp2/aq193pR+cf1wvFnWMojUo5JeXSXeuHYWyD4AsFrBK8RfI3ga6TebBJ8k/hnMLf/XvXC4Q8TfJjUgwmCTxC8wlpz265esL9cL9h+1gvlj9an4j6MHiuEakess1CDr6vrep/3PsHd/Pi9+tBaZ3YOuMU/5qbtNR73flfEAgNZJLz8VZplOe+7/DnvEk8wf+M15a4p+Q6lyzDr8iCW5QbOe8XXoHtdvZd8+FpzP09ODT/4ljj4lvif3xI/0ImE+Pb9BZzT0rUCDwAA',
    ),
  ),
};
