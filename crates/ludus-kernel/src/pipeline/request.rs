//! An operation with its type taken away, so that the pipeline is compiled once and not for each of 200 operations.

use std::cell::RefCell;

use ludus_rules::Refusal;
use ludus_rules::ids::DomainId;
use serde_json::Value;

use crate::powers::Power;
use crate::{Context, Error, Kernel, Operation, Resource, Result, Spec};

/// The methods of [`Operation`], with the output kept inside.
pub(super) trait Request {
    fn spec(&self) -> Spec;
    fn resource(&self, cx: &Context) -> Result<Resource>;
    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>>;
    fn consult(&self, kernel: &Kernel) -> Result<Value>;
    fn screen(&self, cx: &Context) -> Result<Option<Refusal>>;
    fn run(&self, cx: &Context) -> Result<()>;

    /// Its action and its fields, as a JSON pair.
    fn to_json(&self) -> Result<String>;
    fn output_to_json(&self) -> Result<String>;
    /// Takes an earlier reply as its output.
    fn replay(&self, json: &str) -> Result<()>;
}

pub(super) struct Typed<'a, O: Operation> {
    operation: &'a O,
    output: RefCell<Option<O::Output>>,
}

impl<'a, O: Operation> Typed<'a, O> {
    pub(super) fn new(operation: &'a O) -> Self {
        Self { operation, output: RefCell::new(None) }
    }

    pub(super) fn into_output(self) -> Result<O::Output> {
        self.output.into_inner().ok_or_else(|| Error::Internal("the operation was not run".into()))
    }
}

impl<O: Operation> Request for Typed<'_, O> {
    fn spec(&self) -> Spec {
        O::SPEC
    }

    fn resource(&self, cx: &Context) -> Result<Resource> {
        self.operation.resource(cx)
    }

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        self.operation.power(cx)
    }

    fn consult(&self, kernel: &Kernel) -> Result<Value> {
        self.operation.consult(kernel)
    }

    fn screen(&self, cx: &Context) -> Result<Option<Refusal>> {
        self.operation.screen(cx)
    }

    fn run(&self, cx: &Context) -> Result<()> {
        self.output.replace(Some(self.operation.run(cx)?));
        Ok(())
    }

    fn to_json(&self) -> Result<String> {
        serde_json::to_string(&(O::SPEC.action, self.operation)).map_err(Error::internal)
    }

    fn output_to_json(&self) -> Result<String> {
        serde_json::to_string(&*self.output.borrow()).map_err(Error::internal)
    }

    fn replay(&self, json: &str) -> Result<()> {
        self.output.replace(Some(serde_json::from_str(json).map_err(Error::internal)?));
        Ok(())
    }
}
