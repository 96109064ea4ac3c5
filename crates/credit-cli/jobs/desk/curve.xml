<?xml version="1.0" encoding="UTF-8"?>
<!-- Illustrative SOFR swap rates, in the layout of Markit's curve files. -->
<interestRateCurve>
  <effectiveasof>2025-06-16</effectiveasof>
  <currency>USD</currency>
  <baddayconvention>M</baddayconvention>
  <ois>
    <fixeddaycountconvention>ACT/360</fixeddaycountconvention>
    <fixedpaymentfrequency>1Y</fixedpaymentfrequency>
    <spotdate>2025-06-18</spotdate>
    <curvepoint><tenor>1M</tenor><parrate>0.0432</parrate></curvepoint>
    <curvepoint><tenor>3M</tenor><parrate>0.0430</parrate></curvepoint>
    <curvepoint><tenor>6M</tenor><parrate>0.0421</parrate></curvepoint>
    <curvepoint><tenor>1Y</tenor><parrate>0.0402</parrate></curvepoint>
    <curvepoint><tenor>2Y</tenor><parrate>0.0371</parrate></curvepoint>
    <curvepoint><tenor>3Y</tenor><parrate>0.0362</parrate></curvepoint>
    <curvepoint><tenor>5Y</tenor><parrate>0.0364</parrate></curvepoint>
    <curvepoint><tenor>7Y</tenor><parrate>0.0374</parrate></curvepoint>
    <curvepoint><tenor>10Y</tenor><parrate>0.0388</parrate></curvepoint>
    <curvepoint><tenor>15Y</tenor><parrate>0.0405</parrate></curvepoint>
  </ois>
</interestRateCurve>
